export { chooseFixedPointMethod } from './choice.js';
export { divideMaps, shareOfMaps, workingMaps, type MapDivision } from './division.js';
export { ParallelViscosity } from './parallel-viscosity.js';
export type { FixedPointMap, FixedPointProblem, MapSpec } from './problem.js';
