import { IndexMap } from '@proxfleet/core/internal';
import { allBut, matrixSource } from '../arrays/matrix-source.js';
import type { Stored } from '../arrays/stored.js';
import { scanLibsvm } from '../files/libsvm.js';
import { openVariable } from '../files/variables.js';
import { noVariables, openFile } from '../open.js';
import { refusal } from '../refusal.js';
import type { FileReference, MatrixSource, ReadOptions } from '../source.js';
import { isWord, truthValue } from '../table/cells.js';
import { codedMatrix } from '../table/coded.js';
import { checkComplete, notNumbers } from '../table/kinds.js';
import { Survey } from '../table/survey.js';
import { columnFinder, columnName, noSuchColumn, openTable, type Table } from '../table/table.js';
import { counted, listed, quote, summary } from '../wording.js';
import { codedColumns, usedColumns, type Coding } from './coding.js';
import { realMatrix } from './fit-array.js';
import { markedRows, markIncomplete, withMeans } from './gaps.js';
import { gapRemarks } from './target.js';

export type PredictionSource = MatrixSource & {
  /** The zero-based rows of data that were left out for a missing value. */
  skippedRows: number[];
};

/** Without names, a file must have the fit's columns: all, all but the target, or those used. */
function byPosition(name: string, width: number, coding: Coding): IndexMap {
  const { columns, omitted, target } = coding;
  const used = columns - omitted.length;
  if (width === columns) return usedColumns(coding);
  if (width === used) return new IndexMap(width);
  if (width === columns - 1 && target !== undefined) {
    const others = omitted.filter((column) => column !== target);
    return allBut(
      width,
      others.map((column) => column - Number(column > target)),
    );
  }
  const whole = used === columns ? '' : ` of the ${columns} in its file`;
  throw refusal(name, `it has ${counted(width, 'column')}, and the fit used ${used}${whole}.`);
}

function fittedNames(coding: Coding): string[] | undefined {
  const { names } = coding;
  return names && codedColumns(coding).map(({ column }) => names[column]);
}

/** The table's column for each that the fit used. */
function matchColumns(table: Table, coding: Coding): number[] {
  const names = table.names && fittedNames(coding);
  if (!names) {
    const places = byPosition(table.name, table.fields.length, coding);
    return Array.from({ length: places.size }, (_, k) => places.toGlobal(k));
  }
  const find = columnFinder(table);
  const taken = new Set<number>();
  return names.map((name) => {
    const column = find(name);
    if (column === undefined || taken.has(column))
      throw noSuchColumn(table, name, ', which the fit used');
    taken.add(column);
    return column;
  });
}

async function fromTable(table: Table, coding: Coding, signal?: AbortSignal) {
  const places = matchColumns(table, coding);
  const columns = codedColumns(coding).map(({ levels }, k) => ({ column: places[k], levels }));
  const textual = new Set(columns.filter(({ levels }) => levels).map(({ column }) => column));
  const skip = (_: number, __: boolean, incomplete: boolean) =>
    incomplete && coding.missing === 'drop';
  const survey = await Survey.of(table, { columns: places, textual, skip }, signal);
  const notes: string[] = [];
  for (const { column, levels } of columns) {
    const texts = [...(survey.oddities[column]?.levels.keys() ?? [])];
    if (!levels && texts.some((text) => Number.isNaN(truthValue(text))))
      throw notNumbers(survey, column, ' The fit read this column as numbers.');
    const known = new Set(levels);
    const unseen = texts.filter((text) => levels && !known.has(text));
    if (unseen.length === 0) continue;
    const what = `Column ${quote(columnName(table, column))} holds ${listed(unseen.map(quote), 5)}`;
    notes.push(`${what}, which the fit never saw; those count as none of its categories.`);
  }
  if (coding.missing !== 'drop' && !coding.means)
    checkComplete(survey, places, ' The fit was made without --missing drop or --missing mean.');
  const matrix = codedMatrix(survey, columns, coding.means);
  const gaps = places.reduce((sum, it) => sum + (survey.oddities[it]?.missing ?? 0), 0);
  const line = summary(table.name, matrix.shape, [
    ...table.remarks,
    !table.names !== !coding.names && 'columns matched by position',
    ...gapRemarks(coding.missing, survey.skipped.length, coding.means ? gaps : 0),
  ]);
  return { ...matrixSource({ ...matrix, notes: [line, ...notes] }), skippedRows: survey.skipped };
}

async function fromArray(matrix: Stored, coding: Coding, signal?: AbortSignal) {
  const [rows, width] = matrix.shape;
  if (coding.categories.length > 0)
    throw refusal(matrix.name, 'the fit coded columns of text, so it needs a table.');
  const columns = byPosition(matrix.name, width, coding);
  const skip = new Uint8Array(rows);
  if (coding.missing === 'drop') await markIncomplete(matrix, columns, skip, signal);
  const skippedRows = markedRows(skip);
  const line = summary(
    matrix.name,
    [rows - skippedRows.length, columns.size],
    [
      coding.names && 'columns matched by position',
      ...gapRemarks(coding.missing, skippedRows.length, 0),
    ],
  );
  const filled = coding.means ? withMeans(matrix, columns, coding.means) : matrix;
  const notes = [line, ...(matrix.notes ?? [])];
  const view = { rows: allBut(rows, skippedRows), columns };
  return { ...matrixSource({ ...filled, notes }, view), skippedRows };
}

/** Scans new data with the column handling that a fit chose. */
export async function scanForPrediction(
  reference: FileReference,
  coding: Coding,
  { signal }: ReadOptions = {},
): Promise<PredictionSource> {
  const file = await openFile(reference, { finite: coding.missing === 'error', signal });
  if ('variables' in file) {
    const array = await openVariable(reference.path, file.variables, reference.variable);
    // A vector is one row, unless the fit has one column.
    const isRow = array.shape.length === 1 && usedColumns(coding).size > 1;
    const shape = isRow ? [1, array.shape[0]] : array.shape;
    return fromArray(realMatrix({ ...array, shape }), coding, signal);
  }
  if (reference.variable !== undefined) throw noVariables(reference);
  if (file.format === 'libsvm') {
    const width = coding.columns - Number(coding.target !== undefined);
    const base = coding.libsvm ? coding.base : undefined;
    const { features } = await scanLibsvm(file.text, signal, { base, width });
    return fromArray(features, coding, signal);
  }
  const names = fittedNames(coding) ?? [];
  const expected = names.length > 2 || names.some(isWord) ? names : [];
  const table = await openTable(file.text, { expected, earlier: coding.decimal, signal });
  return fromTable(table, coding, signal);
}
