// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { writeAtomically } from './bytes/atomic.js';
export { featureName, parseCoding, type Coding } from './dataset/coding.js';
export { scanForPrediction } from './dataset/prediction.js';
export { scanDataset } from './dataset/scan-dataset.js';
export type { Dataset, DatasetOptions } from './dataset/target.js';
export { cflPair } from './files/cfl.js';
export { pngBytes, type Picture } from './files/png-write.js';
export { type FileFacts } from './inspect.js';
export { readVector, scanMatrix } from './read.js';
export { parseReference } from './reference.js';
export type { MatrixFacts, MatrixSource, ReadOptions, VectorData } from './source.js';
export { writeTable } from './table/write.js';
export { decodeText } from './text/encoding.js';
