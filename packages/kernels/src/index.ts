export {
  availableBackends,
  BACKENDS,
  kernels,
  preferredBackend,
  useBackend,
  type Backend,
} from './backend.js';
export {
  eachEntry,
  type Adjustment,
  type DenseLines,
  type Lines,
  type SparseLines,
} from './lines.js';
export type { Band, HaloedStrip } from './separable.js';
export type { Shrinkage } from './shrinkage.js';
export type { Square } from './square.js';
export { onHugePages } from './allocate.js';
