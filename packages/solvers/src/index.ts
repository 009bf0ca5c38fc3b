export { drive, type Certificate, type Outcome, type Status } from './driver/drive.js';
export type { Assessment, Iteration, State } from './driver/iteration.js';
export { Verdict } from './driver/verdict.js';
export { parseOptions, type MethodListing } from './method.js';
export { describeMethods, type MethodDescription } from './registry.js';
export { chooseRegressionMethod } from './regression/choice.js';
export type { RegressionTraits } from './regression/method.js';
export type { PathPoint } from './regression/path/path-table.js';
export type { Penalty } from './regression/problem.js';
export { regress, type RegressOptions } from './regression/regress.js';
export { beginRegression } from './regression/regression-run.js';
export {
  checkStrength,
  groupsSchema,
  penaltySchema,
  strengthSchema,
} from './regression/settings.js';
export { chooseSplitMethod } from './splitting/choice.js';
export { PARTITIONS, type Partition } from './splitting/method.js';
export type { SplitProblem, Term } from './splitting/problem.js';
