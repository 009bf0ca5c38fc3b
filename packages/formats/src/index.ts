export type { FileReference, MatrixFacts, MatrixSource, VectorData } from './source.js';
