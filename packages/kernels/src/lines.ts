import type { RealArray } from '@proxfleet/core/internal';
import { check, checkCount, checked, checkLength } from './checks.js';

/** `count` vectors of `length` entries; the k-th starts at `offset + k·stride`. */
export interface DenseLines {
  count: number;
  length: number;
  values: RealArray;
  offset: number;
  stride: number;
  indices?: undefined;
}

/** The k-th vector's entries lie from `starts[k]` to `ends[k]`, at the places `indices − first`. */
export interface SparseLines {
  count: number;
  length: number;
  values: RealArray;
  indices: Int32Array;
  starts: Uint32Array;
  ends: Uint32Array;
  first: number;
}

/** The rows or the columns of any rectangle of a stored matrix, seen in place. */
export type Lines = DenseLines | SparseLines;

/** Turns stored columns a into scale·mask∘(a − mean), without a copy. */
export interface Adjustment {
  means?: Float64Array;
  scales?: Float64Array;
  /** 1 for each row that counts, 0 for each that is left out. */
  mask?: Float64Array;
}

export function checkLines(lines: Lines): void {
  const { count, length, values } = lines;
  checkCount('count', count);
  checkCount('length', length);
  if (lines.indices) {
    checkLength('indices', lines.indices, values.length);
    checkLength('starts', lines.starts, count);
    checkLength('ends', lines.ends, count);
  } else if (count > 0 && length > 0) {
    checkCount('offset', lines.offset);
    checkCount('stride', lines.stride);
    check(
      lines.offset + (count - 1) * lines.stride + length <= values.length,
      'values',
      'is too short',
    );
  }
}

export function checkAdjustment(
  { means, scales, mask }: Adjustment,
  columns: number,
  rows: number,
): void {
  checkLength('means', means, columns);
  checkLength('scales', scales, columns);
  checkLength('mask', mask, rows);
}

/** Where line `k` starts in `values`. */
export function lineStart(lines: Lines, k: number): number {
  checked(k, lines.count);
  if (!lines.indices) return lines.offset + k * lines.stride;
  const within = lines.starts[k] <= lines.ends[k] && lines.ends[k] <= lines.values.length;
  check(within, 'a line', 'lies outside its values');
  return lines.starts[k];
}

export function eachEntry(
  lines: Lines,
  k: number,
  visit: (place: number, value: number) => void,
): void {
  const { values, length } = lines;
  const start = lineStart(lines, k);
  if (!lines.indices) {
    for (let i = 0; i < length; i++) visit(i, values[start + i]);
    return;
  }
  for (let at = start; at < lines.ends[k]; at++) {
    visit(checked(lines.indices[at] - lines.first, length), values[at]);
  }
}

export function dotLine(lines: Lines, k: number, v: Float64Array): number {
  const { values, length } = lines;
  const start = lineStart(lines, k);
  let sum = 0;
  if (lines.indices) {
    const { indices, first } = lines;
    for (let at = start, end = lines.ends[k]; at < end; at++) {
      sum += values[at] * v[checked(indices[at] - first, length)];
    }
  } else {
    for (let i = 0; i < length; i++) sum += values[start + i] * v[i];
  }
  return sum;
}

export function addLine(lines: Lines, k: number, factor: number, out: Float64Array): void {
  const { values, length } = lines;
  const start = lineStart(lines, k);
  if (lines.indices) {
    const { indices, first } = lines;
    for (let at = start, end = lines.ends[k]; at < end; at++) {
      out[checked(indices[at] - first, length)] += factor * values[at];
    }
  } else {
    for (let i = 0; i < length; i++) out[i] += factor * values[start + i];
  }
}
