// Every registered method that takes the lasso, with default options, in every form and at every scale.
import { describeMethods } from '@proxfleet/solvers';
import { describe, expect, it } from 'vitest';
import { audit, norm, times } from '../support/lasso.js';
import {
  errorOf,
  expectOptimum,
  expectWithin,
  fitHere,
  gaussian,
  rescaled,
  sumOfSizes,
} from './checks.js';

function attempt(job) {
  try {
    return fitHere({ maxIter: 100_000, ...job });
  } catch (error) {
    if (error.code === 'input' && error.message.startsWith(job.method)) return undefined;
    throw error;
  }
}

const takes = (method, job) => attempt({ matrix: [[1]], target: [1], lambda: 1, method, ...job });
const registered = describeMethods().filter(({ kinds }) => kinds.includes('regression'));
const methods = registered
  .map(({ id }) => id)
  .filter((id) => takes(id) || takes(id, { positive: true }));

const noisy = gaussian(30, 60, 4, { sigma: 0.1 });
const planted = gaussian(100, 256, 8);

it('leaves out only the methods that cannot be given a lasso', () => {
  const others = registered.map(({ id }) => id).filter((id) => !methods.includes(id));
  expect(others.filter((id) => !id.startsWith('pdfp'))).toEqual(['lp-rls-bisect']);
});

describe.each(methods)('%s', (method) => {
  const signs = [false, true].filter((positive) => takes(method, { positive }));

  it.each(signs)('agrees on one objective at scales 1, 1e4 and 1e-4 (positive: %s)', (positive) => {
    const reference = fitHere({ ...noisy, positive, lambdaRatio: 0.05, tol: 1e-12 });
    const { objective, gap } = audit({ ...noisy, positive }, reference);
    expect(gap).toBeLessThan(1e-11);
    for (const [a, b] of [
      [1, 1],
      [1e4, 1e4],
      [1e-4, 1e-4],
      [1e4, 1],
      [1, 1e-4],
    ]) {
      const job = { ...rescaled(noisy, a, b), positive, method, lambda: a * b * reference.lambda };
      const result = attempt(job);
      expectOptimum(result, b * b * objective, 1e-6);
      expect(audit(job, result).gap).toBeLessThanOrEqual(1.001e-6);
    }
  });

  it('reaches the same point from its radius and from its misfit', () => {
    const job = { ...rescaled(noisy, 1e-4, 1e4), positive: signs[0] };
    const { x, lambda, objective } = fitHere({ ...job, lambdaRatio: 0.05, tol: 1e-12 });
    const misfit = norm(times(job.matrix, x).map((value, i) => value - job.target[i]));
    const onBall = attempt({ ...job, method, radius: sumOfSizes(x) });
    expectOptimum(onBall, misfit ** 2 / 2, 1e-6);
    expect(sumOfSizes(onBall.x)).toBeLessThanOrEqual((1 + 1e-12) * sumOfSizes(x));
    const byNoise = attempt({ ...job, method, noise: misfit });
    expectOptimum(byNoise, objective, 1e-4);
    for (const result of [onBall, byNoise]) expectWithin(result.lambda, lambda, 1e-4);
  });
});

describe.each(['auto', 'pg-gcgm', 'pg-sf', 'igpm', 'igpm-armijo', 'igpm-bb'])('%s', (method) => {
  it.each([1, 1e4, 1e-4])('recovers 8 of 256 from 100 samples on the ball (× %d)', (scale) => {
    const problem = rescaled(planted, scale, scale);
    const result = fitHere({ ...problem, method, radius: 8 });
    expect(result.status).toBe('converged');
    expect(errorOf(result, problem)).toBeLessThan(1e-6);
  });
});
