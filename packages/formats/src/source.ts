import type { Axis, Matrix, RealArray, Shard } from '@proxfleet/core/internal';

/** A file, and the variable in it where it holds several. */
export interface FileReference {
  path: string;
  variable?: string;
}

/** What a scan learns about a matrix without keeping its entries. Plain data. */
export interface MatrixFacts {
  rows: number;
  columns: number;
  /** The layout that `load` gives. */
  layout: Matrix['layout'];
  complex: boolean;
  /** Bytes of one real number as loaded: 4 only where float32 holds the file's values exactly. */
  precision: 4 | 8;
  /** Stored entries, at most; rows × columns when dense. */
  entries: number;
}

/** A scanned matrix. Shape, index base and column coding are settled, the same for every shard. */
export interface MatrixSource {
  facts: MatrixFacts;
  /** Lines for the user on what was assumed, coded or dropped. */
  notes: string[];
  /** Stored entries in each row or column, to balance shards. Nothing when all are equally full. */
  counts(axis: Axis, options?: ReadOptions): Promise<Uint32Array | undefined>;
  /** Reads the shard (default: everything) into fresh shared memory, holding little else meanwhile. */
  load(shard?: Shard, options?: ReadOptions): Promise<Matrix>;
}

/** A vector read whole, in shared memory; complex entries are interleaved. */
export interface VectorData {
  values: Float64Array;
  complex: boolean;
}

export interface ReadOptions {
  /** Ends the read with an `aborted` error. */
  signal?: AbortSignal;
}

/** A dense array with any number of axes; complex entries are interleaved. */
export interface NdArray {
  shape: number[];
  /** Row-major has the last axis contiguous; column-major, the first. */
  order: 'row-major' | 'column-major';
  values: RealArray;
  complex: boolean;
}
