export { inspectFile } from './inspect.js';
export { readArray } from './read.js';
export type { FileReference, NdArray } from './source.js';
export { convertFile, writeArray } from './write.js';
