export type { Certificate, Status } from './driver/drive.js';
export type { FixedPointMap } from './fixed-point/problem.js';
export { describeMethods, type MethodDescription } from './registry.js';
export { regress, type RegressOptions } from './regression/regress.js';
