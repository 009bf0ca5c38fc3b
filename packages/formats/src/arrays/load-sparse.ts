import {
  majorAxis,
  sharedArray,
  type Axis,
  type IndexMap,
  type RealArray,
  type SparseMatrix,
} from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { checkRoom } from '../limits.js';
import { pace, paced } from '../pace.js';
import { changed } from '../refusal.js';
import { entryRuns, loadLines } from './load-lines.js';
import { Scatter } from './scatter.js';
import { sortLines } from './sort-lines.js';
import { entryWidth, realType, type Entries, type StoredSparse } from './stored.js';

export type Selection = Record<Axis, IndexMap>;

/** Each index's place in the subset plus one, and 0 for those outside. Nothing for a whole axis. */
function placesIn(subset: IndexMap): Int32Array | undefined {
  if (subset.size === subset.total) return undefined;
  const places = new Int32Array(subset.total);
  let place = 0;
  for (const [start, end] of subset.runs) for (let k = start; k < end; k++) places[k] = ++place;
  return places;
}

/** The entries inside a selection, numbered within it. */
async function* selected(
  array: StoredSparse,
  selection: Selection,
  signal?: AbortSignal,
): AsyncGenerator<Entries> {
  const [rowPlaces, columnPlaces] = [placesIn(selection.rows), placesIn(selection.columns)];
  const width = entryWidth(array);
  let kept = newEntries(0, width);
  for await (const batch of array.batches(signal)) {
    await pace(signal);
    if (!rowPlaces && !columnPlaces) {
      yield batch;
      continue;
    }
    if (kept.rows.length < batch.size) kept = newEntries(2 * batch.size, width);
    let size = 0;
    for (let k = 0; k < batch.size; k++) {
      const row = rowPlaces ? rowPlaces[batch.rows[k]] - 1 : batch.rows[k];
      const column = columnPlaces ? columnPlaces[batch.columns[k]] - 1 : batch.columns[k];
      if (row < 0 || column < 0) continue;
      kept.rows[size] = row;
      kept.columns[size] = column;
      for (let part = 0; part < width; part++)
        kept.values[size * width + part] = batch.values[k * width + part];
      size++;
    }
    yield { ...kept, size };
  }
}

export function newEntries(room: number, width: number): Entries {
  const values = new Float64Array(room * width);
  return { size: 0, rows: new Int32Array(room), columns: new Int32Array(room), values };
}

export function tally(counts: Uint32Array, indices: Int32Array, size: number): void {
  for (let k = 0; k < size; k++) counts[indices[k]]++;
}

/** Those of all the array's rows or columns, if they are known and the selection cuts none short. */
function wholeLineCounts(array: StoredSparse, selection: Selection, axis: Axis) {
  const across = selection[axis === 'rows' ? 'columns' : 'rows'];
  return across.size === across.total ? array.counts[axis] : undefined;
}

/** Entries in each row or column of a selection, as a fresh array. */
export async function countEntries(
  array: StoredSparse,
  selection: Selection,
  axis: Axis,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const counts = new Uint32Array(selection[axis].size);
  const known = wholeLineCounts(array, selection, axis);
  if (known) {
    let place = 0;
    for (const [start, end] of selection[axis].runs) {
      counts.set(known.subarray(start, end), place);
      place += end - start;
    }
  } else {
    for await (const batch of selected(array, selection, signal))
      tally(counts, batch[axis], batch.size);
  }
  return counts;
}

/** Counts first, so that the matrix is built in its final arrays. */
export async function loadSparse(
  array: StoredSparse,
  selection: Selection,
  signal?: AbortSignal,
): Promise<SparseMatrix> {
  const axis = majorAxis(array);
  const counts = await countEntries(array, selection, axis, signal);
  const pointers = sharedArray(Uint32Array, counts.length + 1);
  let entries = 0;
  await paced(counts.length, signal, (from, to) => {
    let total = entries;
    for (let line = from; line < to; line++) pointers[line + 1] = total += counts[line];
    entries = total;
  });
  const numbers = entries * entryWidth(array);
  checkRoom(array.name, numbers, numbers * array.precision + 4 * entries + 8 * counts.length);
  const matrix: SparseMatrix = {
    layout: array.layout,
    rows: selection.rows.size,
    columns: selection.columns.size,
    complex: array.complex,
    pointers,
    indices: sharedArray(Int32Array, entries),
    values: sharedArray<RealArray>(realType(array), numbers),
  };
  const known = wholeLineCounts(array, selection, axis);
  if (known && array.compressed) {
    const runs = entryRuns(selection[axis].runs, known);
    await loadLines(array.name, array.compressed, runs, matrix, signal);
    return sortLines(matrix, signal);
  }
  kernels.preferHugePages(matrix.indices, true);
  kernels.preferHugePages(matrix.values, true);
  const scatter = new Scatter(matrix, counts, array.ordered ?? false);
  for await (const batch of selected(array, selection, signal)) scatter.add(batch);
  if (!(await scatter.finish(signal))) throw changed(array.name);
  return sortLines(matrix, signal);
}
