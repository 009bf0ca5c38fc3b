export { ProxfleetError, type ErrorCode, type ErrorRecord } from './error.js';
export { IndexMap, type Run, type Shard } from './index-map.js';
export {
  isSparse,
  majorAxis,
  type Axis,
  type DenseMatrix,
  type Matrix,
  type RealArray,
  type SparseMatrix,
} from './matrix.js';
export { Random } from './random.js';
export { formatBytes, sharedArray } from './shared-array.js';
export { suggestion } from './suggestion.js';
