export { chooseFeasibilityMethod } from './choice.js';
export {
  blocksOf,
  divide as divideFeasibility,
  FEASIBILITY_PARTITIONS,
  type Division as FeasibilityDivision,
} from './layout/division.js';
export type { FeasibilityProblem, Region } from './problem.js';
export { FeasibilityRun } from './run.js';
