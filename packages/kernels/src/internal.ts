// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { BACKENDS, kernels, preferredBackend, useBackend } from './backend.js';
export {
  eachEntry,
  type Adjustment,
  type DenseLines,
  type Lines,
  type SparseLines,
} from './lines.js';
export type { Shelf } from './columns.js';
export type { Band, HaloedStrip } from './separable.js';
export type { Drift, Shrinkage } from './shrinkage.js';
export type { Square } from './square.js';
export { onHugePages } from './allocate.js';
