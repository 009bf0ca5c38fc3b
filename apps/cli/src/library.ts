// What `import … from 'proxfleet'` gives.
export { ProxfleetError, type Matrix } from '@proxfleet/core';
export {
  predict,
  readJobFile,
  readResult,
  solve,
  writeResult,
  type DivisibleOperator,
  type JobInput,
  type Progress,
  type Result,
  type SolveOptions,
} from '@proxfleet/jobs';
export type { Operator } from '@proxfleet/operators';
export { describeMethods, regress, type RegressOptions } from '@proxfleet/solvers';
