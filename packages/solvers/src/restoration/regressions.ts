import type { RegressionMethod } from '../regression/method.js';

export const cyclicRegressions: readonly RegressionMethod[] = [];
