import {
  isSparse,
  majorAxis,
  sharedArray,
  type Axis,
  type Matrix,
  type SparseMatrix,
} from '@proxfleet/core/internal';
import { kernels, onHugePages, type Lines } from '@proxfleet/kernels/internal';

/** The rows, or the columns, from `from` up to `to`. */
export interface Window {
  axis: Axis;
  from: number;
  to: number;
}

/** A window on a real matrix as lines along its major axis, with no copy of its entries. */
export function linesOf(matrix: Matrix, window?: Window): Lines {
  const major = majorAxis(matrix);
  const minor = major === 'rows' ? 'columns' : 'rows';
  const span = (axis: Axis) =>
    window?.axis === axis ? [window.from, window.to] : [0, matrix[axis]];
  const [firstLine, endLine] = span(major);
  const [first, end] = span(minor);
  const shape = { count: endLine - firstLine, length: end - first, values: matrix.values };
  if (!isSparse(matrix)) {
    return { ...shape, offset: firstLine * matrix[minor] + first, stride: matrix[minor] };
  }
  const { indices, pointers } = matrix;
  const starts = pointers.subarray(firstLine, endLine);
  const ends = pointers.subarray(firstLine + 1, endLine + 1);
  const cutAt = (place: number) =>
    starts.map((start, k) => search(start, ends[k], (at) => indices[at] >= place));
  return {
    ...shape,
    indices,
    first,
    starts: first > 0 ? cutAt(first) : starts,
    ends: end < matrix[minor] ? cutAt(end) : ends,
  };
}

/** A sparse line costs about as much to start as this many entries do to read. */
export const LINE_COST = 8;

/** The `part`-th of `parts` consecutive windows that take about equal work. */
export function evenWindow(matrix: Matrix, axis: Axis, part: number, parts: number): Window {
  const size = matrix[axis];
  const uneven = isSparse(matrix) && majorAxis(matrix) === axis;
  const workBefore = (k: number) => (uneven ? matrix.pointers[k] + LINE_COST * k : k);
  const cut = (share: number) =>
    search(0, size, (k) => workBefore(k) * parts >= workBefore(size) * share);
  return { axis, from: cut(part), to: cut(part + 1) };
}

/** The same real matrix with compressed columns, in shared memory. */
export function toCompressedColumns(matrix: SparseMatrix): SparseMatrix {
  if (matrix.layout === 'csc') return matrix;
  const entries = matrix.pointers[matrix.rows];
  const pointers = sharedArray(Uint32Array, matrix.columns + 1);
  const indices = sharedArray(Int32Array, entries);
  const single = matrix.values instanceof Float32Array;
  const values = single ? sharedArray(Float32Array, entries) : sharedArray(Float64Array, entries);
  kernels.transposeSparse(linesOf(matrix), pointers, onHugePages(indices), onHugePages(values));
  return { ...matrix, layout: 'csc', pointers, indices, values };
}

/** The first place from `low` up to `high` where `reached` turns true, or `high`. */
function search(low: number, high: number, reached: (place: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
