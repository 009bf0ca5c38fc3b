// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { type ErrorRecord } from './error.js';
export { IndexMap, type Run, type Shard } from './index-map.js';
export { isSparse, majorAxis, type Axis, type RealArray } from './matrix.js';
export { Random } from './random.js';
export { formatBytes, sharedArray } from './shared-array.js';
export { suggestion } from './suggestion.js';
