// What `import … from 'proxfleet'` gives.
export { ProxfleetError, type Matrix } from '@proxfleet/core';
export {
  predict,
  readJobFile,
  readResult,
  solve,
  writeResult,
  type History,
  type JobInput,
  type Progress,
  type Result,
  type SolveOptions,
} from '@proxfleet/jobs';
export { adjointError, type Operator } from '@proxfleet/operators';
export type { ConstraintSet, LevelSet, ProxFunction } from '@proxfleet/prox';
export {
  describeMethods,
  regress,
  type FixedPointMap,
  type RegressOptions,
} from '@proxfleet/solvers';
