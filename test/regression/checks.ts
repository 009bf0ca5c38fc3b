import { expect } from 'vitest';

export { beginHere, fitHere, readProblem } from '../../tools/bench/regression/in-process.js';
export * from '../../tools/bench/regression/problems.js';

/** `value` is within this share of `expected`. */
export function expectWithin(value, expected, share) {
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(share * Math.abs(expected));
}

/** The result has converged, to an objective within this share of `optimum`. */
export function expectOptimum(result, optimum, share) {
  expect(`${result.method} ${result.status}`).toBe(`${result.method} converged`);
  expectWithin(result.objective, optimum, share);
}

export const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

export const identity = (size) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => Number(i === j)));
