// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { adjusted } from './adjusted.js';
export { block, dividesBy } from './block.js';
export { columnStatistics, type ColumnStatistics } from './column-statistics.js';
export { complexified, complexOperator, splitComplex } from './complex.js';
export { stackedConvolution } from './convolution.js';
export { leadingGradient } from './gradient.js';
export { heldPart } from './held-matrix.js';
export { MatrixOperator } from './matrix-operator.js';
export * from './image/index.js';
export * from './mri/index.js';
export {
  estimateSquaredNorm,
  extremeEigenvalues,
  largestEigenvalue,
  type SymmetricMap,
} from './norm.js';
export { removeOffsets } from './offsets.js';
export { workOf } from './operator.js';
export type { Boundary } from './padding.js';
export { realFourier } from './real-fourier.js';
export { ShardedOperator, type Sharding } from './sharded-operator.js';
export { StoredShard } from './stored-shard.js';
export { coarseShape, WAVELETS, type WaveletOptions } from './wavelet.js';
export { LINE_COST, toCompressedColumns } from './window.js';
