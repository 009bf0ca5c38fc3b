// Optima from L-BFGS; decibels and step counts from a NumPy run of the same method.
import { expect, it } from 'vitest';
import { relativeError } from '../support/lasso.js';
import { decaying, errorOf, expectWithin, fitHere, rescaled } from './checks.js';

const problem = decaying(20);
/** ‖A‖ and ‖Aᵀb‖∞/‖A‖², and the noise in the units that they give. */
const [a, c] = [12.759573, 0.504519];
const σ = 0.02 / Math.SQRT2 / (a * c);
const rls = { method: 'lp-rls', penalty: { type: 'lp', p: 0.1 } };
const decibels = (result, truth = problem) => -20 * Math.log10(errorOf(result, truth));

it('recovers 20 of 128 from 60 samples, with exact zeros, in any units', () => {
  const job = { ...rls, lambdaRatio: 10 * σ ** 1.9, maxIter: 2500 };
  const result = fitHere({ ...problem, ...job });
  expect(result.status).toBe('converged');
  expect(decibels(result)).toBeGreaterThan(48);
  expect([...result.x].map(Boolean)).toEqual(problem.truth.map(Boolean));
  for (const [A, b] of [
    [1e3, 1],
    [1e-3, 1],
    [1, 1e3],
    [1, 1e-3],
  ]) {
    const { x } = fitHere({ ...rescaled(problem, A, b), ...job });
    expect(
      relativeError(
        x.map((value) => (value * A) / b),
        result.x,
      ),
    ).toBeLessThan(1e-6);
  }
});

it('survives a tiny ε', () => {
  const result = fitHere({ ...problem, ...rls, lambdaRatio: 1e-3, options: { epsilon: 1e-8 } });
  expect(result.status).toBe('converged');
  expect(decibels(result)).toBeGreaterThan(48);
});

it('recovers from exact data a signal that ℓ1 cannot', () => {
  const exact = decaying(20, 0);
  const result = fitHere({ ...exact, ...rls, lambdaRatio: 10 * 1e-4 ** 1.9 });
  expect(result.status).toBe('converged');
  expect(decibels(result, exact)).toBeGreaterThan(100);
  expect(decibels(fitHere({ ...exact, noise: 1e-6 }), exact)).toBeCloseTo(12.4, 0);
});

it('finds λ from the noise in six solves', () => {
  const stages = new Set();
  const onProgress = ({ stage }) => stage && stages.add(stage.label);
  const noise = (0.02 / Math.SQRT2) * Math.sqrt(60);
  const result = fitHere({ ...problem, ...rls, method: 'lp-rls-bisect', noise, onProgress });
  expect([result.status, stages.size]).toEqual(['converged', 6]);
  expect(result.x.filter((value) => Math.abs(value) > 3 * σ * c)).toHaveLength(20);
  expectWithin((60 * result.misfit ** 2) / noise ** 2, 35, 5 / 35);
  expect(decibels(result)).toBeGreaterThan(46);
});

it('says when no λ fits to within the noise', () => {
  const job = { matrix: [[1], [1]], target: [1, 3], noise: 1, options: { stages: 4 } };
  expect(fitHere({ ...job, ...rls, method: 'lp-rls-bisect' }).status).toBe('infeasible');
});
