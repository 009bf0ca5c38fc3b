// Optima from coordinate descent and L-BFGS; step ceilings from a NumPy run of the same method.
import { expand } from '@proxfleet/collectives/internal';
import { expect, it } from 'vitest';
import { dot, nonzeros, norm, relativeError, times } from '../support/lasso.js';
import { dataFile } from '../support/requirements.js';
import {
  beginHere,
  decaying,
  expectOptimum,
  expectWithin,
  fitHere,
  readProblem,
  rescaled,
} from './checks.js';

const problem = decaying(8);
const cg = { method: 'smoothing-cg', lambdaRatio: 0.01 };

/** The mean of |z + e| for a standard normal e, by the midpoint rule on either side of the kink. */
function blurred(z) {
  const [size, width] = [Math.abs(z), 2e-4];
  let tail = 0;
  for (let e = size + width / 2; e < 8; e += width)
    tail += (e - size) * Math.exp((-e * e) / 2) * width;
  return size + Math.sqrt(2 / Math.PI) * tail;
}

const inside =
  (reach, h, offset = 0) =>
  (z) =>
    Math.abs(z) < reach ? h(z) : Math.abs(z) - offset;
const kernels = [
  ['logistic', 10.2149705, (z) => Math.abs(z) + 2 * Math.log1p(Math.exp(-Math.abs(z)))],
  ['uniform', 9.22504125, inside(0.5, (z) => z * z + 0.25)],
  ['square-root', 10.8009679, (z) => Math.sqrt(4 + z * z)],
  ['huber', 8.92023155, inside(1, (z) => (z * z) / 2, 0.5)],
  ['epanechnikov', 9.33235091, inside(1, (z) => (3 + 6 * z * z - z ** 4) / 8)],
  ['gaussian', 9.69824259, blurred],
];

it.each(kernels)('certifies the lasso, with exact zeros, by the %s kernel', (kernel) => {
  const result = fitHere({ ...problem, ...cg, options: { kernel }, maxIter: 1500 });
  expectOptimum(result, 9.02132974, 2e-6);
  expect(nonzeros(result.x)).toBe(9);
});

it.each(kernels)('minimises the objective smoothed by the %s kernel', (kernel, least, h) => {
  const { status, certificate, x, lambda } = fitHere({
    ...problem,
    ...cg,
    options: { kernel, mu: 0.01 },
    maxIter: 200,
  });
  expect([status, certificate]).toEqual(['completed', null]);
  const misfit = norm(times(problem.matrix, x).map((value, i) => value - problem.target[i]));
  expectWithin(
    x.reduce((sum, value) => sum + 0.01 * lambda * h(value / 0.01), misfit ** 2 / 2),
    least,
    1e-8,
  );
});

it("has Huber's kernel as the uniform one of twice the width", () => {
  const [uniform, huber] = [{ mu: 0.02 }, { kernel: 'huber', mu: 0.01 }].map(
    (options) => fitHere({ ...problem, ...cg, options }).x,
  );
  expect(relativeError(uniform, huber)).toBeLessThan(1e-8);
});

it('descends at the rate ‖g‖² whatever the last step was', () => {
  const { iteration } = beginHere({ ...problem, ...cg });
  for (let step = 0; step < 280; step++) {
    iteration.step();
    const [g, d] = [iteration.save().before, iteration.save().d].map(expand);
    expectWithin(dot(g, d), -dot(g, g), 1e-10);
  }
});

it.each([
  [1e3, 1],
  [1e-3, 1],
  [1, 1e3],
  [1, 1e-3],
])('takes the same steps with A × %d and b × %d', (a, b) => {
  const result = fitHere({ ...rescaled(problem, a, b), ...cg });
  const exact = fitHere({ ...problem, lambdaRatio: 0.01, tol: 1e-12 }).x;
  expect(
    relativeError(
      result.x.map((value) => (value * a) / b),
      exact,
    ),
  ).toBeLessThan(1e-5);
  expectWithin(result.iterations, fitHere({ ...problem, ...cg }).iterations, 0.2);
});

it.for([
  ['libsvm/housing_scale', undefined, 12154.28871, 9],
  ['csv/diabetes.tab.txt', 'Y', 1275152.449, 4],
])('solves %s within 500 steps', async ([name, target, optimum, support], context) => {
  const result = fitHere({
    ...(await readProblem(dataFile(context, name), target)),
    ...cg,
    maxIter: 500,
  });
  expectOptimum(result, optimum, 2e-6);
  expect(nonzeros(result.x)).toBe(support);
});
