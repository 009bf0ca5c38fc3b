export type RealArray = Float32Array | Float64Array;

interface MatrixBase {
  rows: number;
  columns: number;
  /** The stored entries. A complex entry takes two places: real part, then imaginary part. */
  values: RealArray;
  complex?: boolean;
}

export interface DenseMatrix extends MatrixBase {
  layout: 'row-major' | 'column-major';
}

/**
 * Compressed rows or columns. Line k (a row of `csr`, a column of `csc`) holds the entries from
 * `pointers[k]` up to `pointers[k + 1]`, and its zero-based `indices` rise strictly.
 */
export interface SparseMatrix extends MatrixBase {
  layout: 'csr' | 'csc';
  pointers: Uint32Array;
  indices: Int32Array;
}

export type Matrix = DenseMatrix | SparseMatrix;

export type Axis = 'rows' | 'columns';

export function isSparse(matrix: Matrix): matrix is SparseMatrix {
  return matrix.layout === 'csr' || matrix.layout === 'csc';
}

/** The axis whose lines lie contiguous in memory. */
export function majorAxis(matrix: Pick<Matrix, 'layout'>): Axis {
  return matrix.layout === 'csr' || matrix.layout === 'row-major' ? 'rows' : 'columns';
}
