export { chooseRegressionMethod } from './choice.js';
export type { RegressionTraits } from './method.js';
export type { PathPoint } from './path/path-table.js';
export { isConvex, type Penalty } from './problem.js';
export { beginRegression } from './regression-run.js';
export { checkStrength, formOf, groupsSchema, penaltySchema, strengthSchema } from './settings.js';
