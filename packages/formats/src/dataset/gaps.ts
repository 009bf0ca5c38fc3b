// Missing values in arrays, where NaN marks them.
import type { IndexMap } from '@proxfleet/core/internal';
import { isStoredSparse, type Entries, type Stored } from '../arrays/stored.js';
import type { Piece } from '../bytes/cursor.js';

type Visitor = (value: number, row: number, column: number) => void;

async function forEachEntry(matrix: Stored, visit: Visitor, signal?: AbortSignal): Promise<void> {
  if (isStoredSparse(matrix)) {
    for await (const { size, rows, columns, values } of matrix.batches(signal))
      for (let k = 0; k < size; k++) visit(values[k], rows[k], columns[k]);
    return;
  }
  const byRows = matrix.layout === 'row-major';
  const length = matrix.shape[byRows ? 1 : 0];
  let [major, minor] = [0, 0];
  for await (const piece of matrix.numbers.pieces(signal)) {
    for (let k = 0; k < piece.length; k++) {
      visit(piece[k], byRows ? major : minor, byRows ? minor : major);
      if (++minor === length) [major, minor] = [major + 1, 0];
    }
  }
}

/** Marks, in `skip`, the rows that have a gap in one of `columns`. */
export function markIncomplete(
  matrix: Stored,
  columns: IndexMap,
  skip: Uint8Array,
  signal?: AbortSignal,
): Promise<void> {
  const visit: Visitor = (value, row, column) => {
    if (Number.isNaN(value) && columns.toLocal(column) >= 0) skip[row] = 1;
  };
  return forEachEntry(matrix, visit, signal);
}

export function markedRows(skip: Uint8Array): number[] {
  const rows: number[] = [];
  for (let row = skip.indexOf(1); row >= 0; row = skip.indexOf(1, row + 1)) rows.push(row);
  return rows;
}

/** The mean of each of `columns` over the rows not marked in `skip`, and the number of gaps. */
export async function columnMeans(
  matrix: Stored,
  columns: IndexMap,
  skip: Uint8Array,
  signal?: AbortSignal,
): Promise<{ means: number[]; gaps: number }> {
  const [sums, gaps] = [new Float64Array(columns.total), new Float64Array(columns.total)];
  const visit: Visitor = (value, row, column) => {
    if (skip[row]) return;
    if (Number.isNaN(value)) gaps[column]++;
    else sums[column] += value;
  };
  await forEachEntry(matrix, visit, signal);
  const rows = skip.length - markedRows(skip).length;
  const used = Array.from({ length: columns.size }, (_, k) => columns.toGlobal(k));
  return {
    means: used.map((column) => sums[column] / (rows - gaps[column]) || 0),
    gaps: used.reduce((total, column) => total + gaps[column], 0),
  };
}

/** The same matrix with each gap in `columns` filled from `means`. */
export function withMeans(matrix: Stored, columns: IndexMap, means: readonly number[]): Stored {
  const fill = (values: Piece, columnAt: (k: number) => number) =>
    new Float64Array(values).map((value, k) =>
      Number.isNaN(value) ? (means[columns.toLocal(columnAt(k))] ?? NaN) : value,
    );
  if (isStoredSparse(matrix)) {
    const batches = async function* (signal?: AbortSignal): AsyncGenerator<Entries> {
      for await (const batch of matrix.batches(signal)) {
        const values = fill(batch.values.subarray(0, batch.size), (k) => batch.columns[k]);
        yield { ...batch, values };
      }
    };
    return { ...matrix, batches, compressed: undefined };
  }
  const { numbers, layout, shape } = matrix;
  async function* pieces(signal?: AbortSignal, start = 0): AsyncGenerator<Piece> {
    for await (const piece of numbers.pieces(signal, start)) {
      yield fill(piece, (k) =>
        layout === 'row-major' ? (start + k) % shape[1] : Math.floor((start + k) / shape[0]),
      );
      start += piece.length;
    }
  }
  return { ...matrix, numbers: { ...numbers, pieces, floats: undefined } };
}
