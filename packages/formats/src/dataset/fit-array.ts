import { allBut, asMatrix, load, matrixSource, select } from '../arrays/matrix-source.js';
import { isStoredSparse, type Stored } from '../arrays/stored.js';
import { loadVector } from '../arrays/whole.js';
import type { Libsvm } from '../files/libsvm.js';
import { findVariable, openVariable, variableList, type Variable } from '../files/variables.js';
import { refusal } from '../refusal.js';
import type { FileReference } from '../source.js';
import { listed, quote, summary } from '../wording.js';
import { usedColumns, type Coding } from './coding.js';
import { columnMeans, markedRows, markIncomplete, withMeans } from './gaps.js';
import {
  checkTarget,
  gapRemarks,
  keptTarget,
  targetFile,
  type Dataset,
  type DatasetOptions,
  type Target,
} from './target.js';

export function realMatrix(array: Stored): Stored {
  if (array.complex) throw refusal(array.name, 'it is complex, and real data is needed.');
  return asMatrix(array);
}

/** Columns with no names are known by their index, as the file's own tool counts. */
function columnAt({ shape }: Stored, base: number, name: string): number | undefined {
  const column = /^\s*\d+\s*$/.test(name) ? Number(name) - base : -1;
  return column >= 0 && column < shape[1] ? column : undefined;
}

function columnRange({ shape }: Stored, base: number): string {
  return `numbered ${base} to ${shape[1] - 1 + base}`;
}

async function columnValues(matrix: Stored, column: number, signal?: AbortSignal) {
  const shard = { axis: 'columns', runs: [[column, column + 1]] } as const;
  const loaded = await load(matrix, select(matrix, {}, shard), signal);
  if (!('indices' in loaded)) return new Float64Array(loaded.values);
  const values = new Float64Array(loaded.rows);
  const { layout, indices, pointers } = loaded;
  if (layout === 'csc') indices.forEach((row, k) => (values[row] = loaded.values[k]));
  else
    return values.map((_, row) =>
      pointers[row + 1] > pointers[row] ? loaded.values[pointers[row]] : 0,
    );
  return values;
}

async function assemble(
  matrix: Stored,
  base: 0 | 1,
  target: Target & { column?: number },
  { drop = [], missing = 'error', signal }: DatasetOptions,
): Promise<Dataset> {
  const [rows, width] = matrix.shape;
  checkTarget(matrix.name, target, rows, missing);
  const dropped = drop.map((name) => {
    const column = columnAt(matrix, base, name);
    if (column !== undefined) return column;
    const cause = `it has no column ${quote(name)} for --drop.`;
    throw refusal(matrix.name, `${cause} Its columns are ${columnRange(matrix, base)}.`);
  });
  const omitted = [...new Set(dropped.concat(target.column ?? []))].sort((a, b) => a - b);
  const coding: Coding = { version: 1, columns: width, base, omitted, categories: [], missing };
  if (target.column !== undefined) coding.target = target.column;
  const columns = usedColumns(coding);
  if (columns.size === 0) throw refusal(matrix.name, 'it has no column to predict from.');

  const skip = new Uint8Array(rows);
  if (missing !== 'error')
    target.values.forEach((it, row) => (skip[row] = Number(Number.isNaN(it))));
  if (missing === 'drop') await markIncomplete(matrix, columns, skip, signal);
  const skipped = markedRows(skip);
  if (skipped.length === rows)
    throw refusal(matrix.name, rows ? 'every row has a missing value.' : 'it has no rows.');
  const found = missing === 'mean' ? await columnMeans(matrix, columns, skip, signal) : undefined;
  // Sparse data can have millions of columns, whose means are kept only if they were needed.
  if (found && (found.gaps > 0 || !isStoredSparse(matrix))) coding.means = found.means;

  const line = summary(
    matrix.name,
    [rows - skipped.length, columns.size],
    [
      isStoredSparse(matrix) && `sparse, with ${matrix.entries} entries`,
      `target ${quote(target.name)}`,
      dropped.length > 0 && `dropped: ${listed(drop, 8)}`,
      ...gapRemarks(missing, skipped.length, found?.gaps ?? 0),
    ],
  );
  const filled = found?.gaps ? withMeans(matrix, columns, found.means) : matrix;
  const notes = [line, ...(matrix.notes ?? [])];
  return {
    matrix: matrixSource({ ...filled, notes }, { rows: allBut(rows, skipped), columns }),
    target: keptTarget(target.values, skipped),
    targetName: target.name,
    coding,
    files: target.path ? [target.path] : [],
  };
}

export async function libsvmDataset(file: Libsvm, options: DatasetOptions): Promise<Dataset> {
  const { features, labels, base } = file;
  const { target: name = 'label' } = options;
  const target =
    name === 'label' ? { name, values: labels, complex: false } : await targetFile(name, options);
  if (target) {
    const dataset = await assemble(features, base, target, options);
    return { ...dataset, coding: { ...dataset.coding, libsvm: true } };
  }
  const cause = `there is no file ${quote(name)} for --target.`;
  throw refusal(features.name, `${cause} Leave the flag out to use the LIBSVM labels.`);
}

export async function arrayDataset(
  { path, variable }: FileReference,
  { variables, base }: { variables: Variable[]; base: 0 | 1 },
  options: DatasetOptions,
): Promise<Dataset> {
  const { target: name, signal } = options;
  const named = variables.filter((it) => it.open && it.name !== '');
  const holdings = named.length > 0 ? ` It holds ${variableList(named)}.` : '';
  if (name === undefined)
    throw refusal(
      path,
      `say what to predict with --target: a variable, a column or a file.${holdings}`,
    );
  const own = findVariable(
    variables.filter((it) => it.name !== ''),
    name,
  );
  const others = variable === undefined ? variables.filter((it) => it !== own) : variables;
  const matrix = realMatrix(await openVariable(path, others, variable));
  if (own) {
    const vector = await loadVector(await openVariable(path, variables, own.name), signal);
    return assemble(matrix, base, { ...vector, name: own.name }, options);
  }
  const column = columnAt(matrix, base, name);
  const target =
    column === undefined
      ? await targetFile(name, options)
      : { name, column, values: await columnValues(matrix, column, signal), complex: false };
  if (target) return assemble(matrix, base, target, options);
  const cause = `--target ${quote(name)} is no variable, column or file.${holdings}`;
  throw refusal(matrix.name, `${cause} Its columns are ${columnRange(matrix, base)}.`);
}
