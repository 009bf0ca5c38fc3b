import { IndexMap, type Matrix, type Run, type Shard } from '@proxfleet/core/internal';
import { refusal } from '../refusal.js';
import type { MatrixSource } from '../source.js';
import { shapeText } from '../wording.js';
import { loadDense } from './load-dense.js';
import { countEntries, loadSparse, type Selection } from './load-sparse.js';
import { isStoredSparse, type Stored } from './stored.js';

/** Gives an array two axes: a vector becomes one column, and further axes of length 1 go. */
export function asMatrix<T extends Stored>(array: T): T {
  const long = array.shape.length > 2 ? array.shape.filter((length) => length !== 1) : array.shape;
  if (long.length > 2)
    throw refusal(array.name, `a matrix is needed, and its shape is ${shapeText(array.shape)}.`);
  const padded = array.shape.slice(2).every((length) => length === 1);
  const [rows = 1, columns = 1] = padded ? array.shape : long;
  return { ...array, shape: [rows, columns] };
}

/** All of 0 … total − 1 but some rising indices. */
export function allBut(total: number, omitted: Iterable<number>): IndexMap {
  const runs: Run[] = [];
  let start = 0;
  for (const index of omitted) {
    runs.push([start, index]);
    start = index + 1;
  }
  runs.push([start, total]);
  return new IndexMap(total, runs);
}

/** The part of `outer` whose local indices lie in `runs`. */
function within(outer: IndexMap, runs: readonly Run[]): IndexMap {
  const result: Run[] = [];
  let [run, offset] = [0, 0];
  for (const [start, end] of new IndexMap(outer.size, runs).runs) {
    for (let at = start; at < end;) {
      const [first, last] = outer.runs[run];
      const stop = Math.min(end, offset + last - first);
      if (stop > at) result.push([first + at - offset, first + stop - offset]);
      at = Math.max(at, stop);
      if (at < end) [run, offset] = [run + 1, offset + last - first];
    }
  }
  return new IndexMap(outer.total, result);
}

export function select({ shape }: Stored, view: Partial<Selection> = {}, shard?: Shard): Selection {
  const whole = { rows: new IndexMap(shape[0]), columns: new IndexMap(shape[1]), ...view };
  return shard ? { ...whole, [shard.axis]: within(whole[shard.axis], shard.runs) } : whole;
}

export function load(matrix: Stored, part: Selection, signal?: AbortSignal): Promise<Matrix> {
  return isStoredSparse(matrix)
    ? loadSparse(matrix, part, signal)
    : loadDense(matrix, part.rows, part.columns, signal);
}

/** The public face of a stored matrix, or of the rows and columns in `view`. */
export function matrixSource(matrix: Stored, view?: Partial<Selection>): MatrixSource {
  const { layout, complex, precision } = matrix;
  const whole = select(matrix, view);
  const [rows, columns] = [whole.rows.size, whole.columns.size];
  const entries = isStoredSparse(matrix) ? matrix.entries : rows * columns;
  return {
    facts: { rows, columns, layout, complex, precision, entries },
    notes: matrix.notes ?? [],
    counts: async (axis, options) =>
      isStoredSparse(matrix) ? await countEntries(matrix, whole, axis, options?.signal) : undefined,
    load: async (shard, options) => load(matrix, select(matrix, view, shard), options?.signal),
  };
}
