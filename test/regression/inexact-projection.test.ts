// The optimum is from a QP solver; step ceilings are from a NumPy run of the same methods.
import { expect, it } from 'vitest';
import { untilStill } from '../../tools/bench/regression/until-still.js';
import { nonzeros } from '../support/lasso.js';
import {
  beginHere,
  chirp,
  errorOf,
  expectWithin,
  fitHere,
  formula,
  fourSpikes,
  gaussian,
  rescaled,
  sumOfSizes,
} from './checks.js';

const problem = formula(chirp, fourSpikes([1.5, -2, 1, -0.5]), (i) => 0.1 * Math.cos(i * i));
const L = 154.94189;

/** Steps until the objective is within 1e-7 of the optimum, checking that every point is in the ball. */
function stepsToOptimum(job, optimum = 4.00142548) {
  const { iteration } = beginHere(job);
  let steps = 0;
  for (; steps < 1000 && Math.abs(iteration.assess().objective / optimum - 1) > 1e-7; steps++) {
    iteration.step();
    expect(sumOfSizes(iteration.solution())).toBeLessThanOrEqual(job.radius * (1 + 1e-12));
  }
  return steps;
}

it.each([
  ['igpm', { step: 1 / L }, 150],
  ['igpm-armijo', { step: 4 / L }, 50],
  ['igpm-bb', {}, 40],
])('%s reaches the optimum, and never leaves the ball', (method, options, most) => {
  const job = { ...problem, method, options, radius: 4 };
  expect(stepsToOptimum(job)).toBeLessThanOrEqual(most);
  const { status, x } = fitHere({ ...job, tol: 1e-12 });
  expect([status, nonzeros(x)]).toEqual(['converged', 4]);
});

it.each([
  [1e-4, 1e3],
  [1e4, 1e-3],
])('takes the same steps with A × %d and x × %d', (a, x) => {
  const job = { ...rescaled(problem, a, a * x), method: 'igpm-bb', radius: 4 * x };
  const plain = stepsToOptimum({ ...problem, method: 'igpm-bb', radius: 4 });
  expectWithin(stepsToOptimum(job, 4.00142548 * (a * x) ** 2), plain, 2 / plain);
});

it('recovers 10 of 1000 from 200 samples, and saves passes by being inexact', () => {
  const planted = { ...gaussian(200, 1000, 10), radius: 10 };
  const result = fitHere({ ...planted, method: 'igpm-bb', maxIter: 300 });
  expect(result.status).toBe('converged');
  expect(errorOf(result, planted)).toBeLessThan(1e-4);

  const [exact, inexact] = [1, 0.9].map((gamma) =>
    untilStill({ ...planted, method: 'igpm', options: { gamma } }),
  );
  expect(inexact.passes).toBeLessThanOrEqual(0.9 * exact.passes);
  expect(inexact.steps).toBeLessThanOrEqual(1.2 * exact.steps);
  expect(errorOf(inexact, planted)).toBeLessThan(2e-2);
});
