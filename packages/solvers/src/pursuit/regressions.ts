import type { RegressionMethod } from '../regression/method.js';

export const reweightedRegressions: readonly RegressionMethod[] = [];
