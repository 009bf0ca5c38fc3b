// Optima from coordinate descent, an active-set solver and long runs of FISTA, all in NumPy.
import { expect, it } from 'vitest';
import { volume } from '../../tools/bench/regression/volume.js';
import { nonzeros, norm } from '../support/lasso.js';
import { dataFile } from '../support/requirements.js';
import {
  chirp,
  errorOf,
  expectOptimum,
  fitHere,
  formula,
  fourSpikes,
  readProblem,
  rescaled,
} from './checks.js';

const ipm = { method: 'nonnegative-ipm', positive: true, tol: 1e-8 };
const lifted = (error) =>
  formula((i, j) => (1 + chirp(i, j)) / 2, fourSpikes([1.5, 2, 1, 0.5]), error);

it('takes the same steps to the optimum in any units', () => {
  const problem = lifted((i) => 0.05 * Math.cos(i * i));
  const steps = [
    [1, 1],
    [1e-3, 1e-3],
    [1e-3, 1e3],
    [1e3, 1e-3],
    [1e3, 1e3],
  ].map(([a, b]) => {
    const result = fitHere({
      ...rescaled(problem, a, b),
      ...ipm,
      lambda: 0.1 * a * b,
      maxIter: 30,
    });
    expectOptimum(result, 0.5273416853 * b * b, 1e-7);
    expect(nonzeros(result.x)).toBe(10);
    return result.iterations;
  });
  expect(Math.max(...steps) - Math.min(...steps)).toBeLessThanOrEqual(1);
});

it('solves a signed lasso', () => {
  const problem = formula(chirp, fourSpikes([1.5, -2, 1, -0.5]));
  expectOptimum(
    fitHere({ ...problem, ...ipm, positive: false, lambda: 0.2, maxIter: 30 }),
    0.99740687,
    1e-7,
  );
});

it('recovers a signal from its sign alone', () => {
  const problem = lifted();
  const result = fitHere({ ...problem, ...ipm, lambda: 0 });
  expect(result.status).toBe('converged');
  expect(errorOf(result, problem) * norm(problem.truth)).toBeLessThan(1e-4);
});

it.each([
  { target: Array(60).fill(0), lambda: 1 },
  { lambdaRatio: 1 },
  { lambdaRatio: 1, start: Array(128).fill(1) },
])('gives exactly zero where that is the answer (%#)', (change) => {
  const { status, x } = fitHere({ ...lifted(), ...ipm, ...change });
  expect([status, nonzeros(x)]).toEqual(['converged', 0]);
});

it.for([
  ['mtx/well1850.mtx.gz', 'mtx/well1850_rhs1.mtx.gz', 1358246.8394],
  ['mtx/illc1033.mtx.gz', 'mtx/illc1033_rhs1.mtx.gz', 1881016.6784],
  ['csv/diabetes.tab.txt', 'Y', 903767.8452],
])('solves nonnegative least squares on %s', async ([name, target, optimum], context) => {
  const problem = await readProblem(
    dataFile(context, name),
    target === 'Y' ? target : dataFile(context, target),
  );
  const result = fitHere({ ...problem, ...ipm, lambda: 0, maxIter: 35 });
  expectOptimum(result, optimum, 1e-7);
  expect(result.products).toBeLessThan(2 * 3000);
});

it('recovers a volume from one image, sooner than with the diagonal alone', () => {
  const problem = volume(32, 4);
  const [result, jacobi] = ['rank-one', 'jacobi'].map((preconditioner) =>
    fitHere({ ...problem, ...ipm, lambda: 1e-6, tol: 1e-7, options: { preconditioner } }),
  );
  expectOptimum(result, 1.919966366e-4, 1e-7);
  expect(errorOf(result, problem)).toBeLessThan(1e-3);
  expect(result.products).toBeLessThan(jacobi.products);
});
