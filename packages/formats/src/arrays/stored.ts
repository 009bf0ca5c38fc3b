import type { Axis } from '@proxfleet/core/internal';
import type { Piece, Sequence } from '../bytes/cursor.js';
import type { NdArray } from '../source.js';

interface StoredBase {
  /** The file and variable, for messages. */
  name: string;
  shape: number[];
  complex: boolean;
  precision: 4 | 8;
  /** A table's column names. */
  names?: string[];
  notes?: string[];
}

/** An array that is still in its file. Every reader gives one, and every writer takes one. */
export type Stored = StoredDense | StoredSparse;

export interface StoredDense extends StoredBase {
  layout: NdArray['order'];
  numbers: Sequence;
}

/** Entries in any order, with zero-based indices that lie inside the shape. Repeats add up. */
export interface Entries {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
  values: Piece;
}

export interface StoredSparse extends StoredBase {
  layout: 'csr' | 'csc';
  entries: number;
  /** Whether the entries come line by line, in the order of `layout`. */
  ordered?: boolean;
  /** @internal Where the file holds whole lines, end to end, in the numbers that `counts` gives. */
  compressed?: { indices: Sequence; values: Sequence };
  /** Entries in each row or column, where already known. */
  counts: Partial<Record<Axis, Uint32Array>>;
  /** A batch is valid only until the next one is asked for. */
  batches(signal?: AbortSignal): AsyncIterable<Entries>;
}

export function isStoredSparse(array: Stored): array is StoredSparse {
  return 'batches' in array;
}

export function product(shape: readonly number[]): number {
  return shape.reduce((total, length) => total * length, 1);
}

/** Numbers in one entry. */
export function entryWidth(array: { complex?: boolean }): 1 | 2 {
  return array.complex ? 2 : 1;
}

export function realType(array: Stored): Float32ArrayConstructor | Float64ArrayConstructor {
  return array.precision === 4 ? Float32Array : Float64Array;
}
