import type { RegressionMethod } from '../regression/method.js';
import { cgIrlsLambda, irlsLambda } from './methods/irls-lambda.js';
import { qaScad } from './methods/qa-scad.js';

export const reweightedRegressions: readonly RegressionMethod[] = [
  cgIrlsLambda,
  irlsLambda,
  qaScad,
];
