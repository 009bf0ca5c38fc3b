// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { drive, type Outcome } from './driver/drive.js';
export type { Assessment, Iteration, State } from './driver/iteration.js';
export { Verdict } from './driver/verdict.js';
export { parseOptions, type MethodListing } from './method.js';
export * from './regression/index.js';
export { chooseSplitMethod } from './splitting/choice.js';
export { PARTITIONS, type Partition } from './splitting/method.js';
export type { SplitProblem, Term } from './splitting/problem.js';
export * from './pursuit/index.js';
export * from './restoration/index.js';
export * from './mri/index.js';
export * from './feasibility/index.js';
export * from './fixed-point/index.js';
export { EXTENT } from './routines/line.js';
