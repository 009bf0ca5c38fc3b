export type { ProxFunction } from './function.js';
export { huber, l1, squaredL2 } from './functions/entrywise.js';
export { isotropic, l2 } from './functions/groups.js';
export { totalVariation } from './functions/total-variation.js';
export type { ConstraintSet, LevelSet } from './set.js';
export { box, point } from './sets/box.js';
export { halfspace, hyperplane } from './sets/flat.js';
export { ball, ellipsoid } from './sets/round.js';
export { l1Ball, simplex, sparse } from './sets/thresholded.js';
