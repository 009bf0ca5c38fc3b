export { ProxfleetError, type ErrorCode } from './error.js';
export type { DenseMatrix, Matrix, SparseMatrix } from './matrix.js';
