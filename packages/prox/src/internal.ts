// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { elasticNet } from './elastic-net.js';
export type { Entries } from './entries.js';
export { lp, lpThreshold, scad, type ConcavePenalty } from './functions/concave.js';
export { groupNorms } from './functions/groups.js';
export { conjugate, indicator, shifted, stretched, weighted } from './functions/wrappers.js';
export { kthLargest, kthLargestOfAll } from './kth-largest.js';
export { magnitude, mapMagnitudes, type EntryKind } from './magnitudes.js';
export { waterLevel, type Excess } from './water-level.js';
