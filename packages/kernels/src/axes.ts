import { check } from './checks.js';

const MOST_AXES = 8;

/** Checks that `axes` are distinct axes of `shape`, and gives the number of entries. */
export function entriesOf(shape: Int32Array, axes: Int32Array): number {
  const entries = shape.reduce((product, size) => product * size, 1);
  const sized = shape.every((size) => size >= 0) && entries < 2 ** 31;
  check(sized && shape.length <= MOST_AXES, 'shape', 'is out of range');
  const known = axes.every((axis, k) => axis in shape && axes.indexOf(axis) === k);
  check(known, 'axes', 'is out of range');
  return entries;
}

/**
 * Visits each line along `axis` of a row-major array, or of the corner of it that has the shape
 * `corner`. `start` and `stride` count entries.
 */
export function eachLine(
  shape: Int32Array,
  axis: number,
  visit: (start: number, stride: number) => void,
  corner = shape,
): void {
  if (shape.includes(0)) return;
  const stride = shape.subarray(axis + 1).reduce((product, size) => product * size, 1);
  const descend = (depth: number, place: number): void => {
    if (depth === shape.length) return visit(place, stride);
    const count = depth === axis ? 1 : corner[depth];
    for (let i = 0; i < count; i++) descend(depth + 1, place * shape[depth] + i);
  };
  descend(0, 0);
}
