import { describe, expect, it } from 'vitest';
import { audit, dot, randomProblem, relativeError, stored, times } from '../support/lasso.js';
import { solveOn, stopOn } from '../support/nodes.js';

const problem = { ...randomProblem(60, 130, { density: 0.4 }), intercept: true, standardize: true };
const job = {
  ...problem,
  matrix: stored(problem.matrix, 'csc'),
  pathLength: 12,
  minRatio: 0.02,
  tol: 1e-9,
};

function expectSame(result, reference) {
  expect(result.status).toBe('converged');
  expect(result.lambda).toBeCloseTo(reference.lambda, 9);
  expect(relativeError(result.x, reference.x)).toBeLessThan(1e-5);
  for (const key of ['objective', 'error', 'standardError']) {
    const column = ({ path }) => path.map((point) => point[key]);
    expect(relativeError(column(result), column(reference))).toBeLessThan(1e-5);
  }
}

it('certifies the fit at the λ of least error', async () => {
  const result = await solveOn([1], job);
  const least = Math.min(...result.path.map(({ error }) => error));
  expect(result.path.find(({ error }) => error === least).lambda).toBe(result.lambda);
  expect(result.path[0].nonzeros).toBe(0);
  expect(result.path[11].lambda / result.path[0].lambda).toBeCloseTo(0.02, 12);
  expect(audit(problem, result).gap).toBeLessThan(1e-8);
});

it.each(['row-major', 'csc'])(
  'has the errors of separate fits that each leave one row out (%s)',
  async (layout) => {
    const { matrix, target } = randomProblem(12, 20, { density: 0.8 });
    const model = { kind: 'regression', intercept: true, standardize: true, tol: 1e-12 };
    const { path } = await solveOn([2], {
      ...model,
      matrix: stored(matrix, layout),
      target,
      folds: 12,
      pathLength: 4,
      minRatio: 0.05,
    });
    for (const { lambda, error } of path) {
      let sum = 0;
      for (const out of matrix.keys()) {
        const others = (_, i) => i !== out;
        const fit = await solveOn([1], {
          ...model,
          matrix: matrix.filter(others),
          target: target.filter(others),
          alpha: lambda / 12,
        });
        sum += (dot(matrix[out], fit.x) + fit.intercept - target[out]) ** 2;
      }
      expect(error / (sum / 12)).toBeCloseTo(1, 7);
    }
  },
);

describe.each([
  ['working-set', 'columns', {}],
  ['working-set', 'rows', { maxGram: 0 }],
  ['pbc-homotopy', 'rows', {}],
  ['fista-restart', 'columns', {}],
])('with %s by %s %j', (method, partition, options) => {
  const variant = { ...job, method, partition, options };

  it('is the same on two nodes', async () => {
    expectSame(await solveOn([2, 1], variant), await solveOn([1], job));
  });

  it('resumes on other ranks from the path, a fold, and a later fold', async () => {
    const reference = await solveOn([1], variant);
    for (const share of [0.08, 0.3, 0.8]) {
      const steps = Math.floor(share * reference.iterations);
      const { result, checkpoint } = await stopOn([1, 1], variant, steps);
      expect(result.status).toBe('iteration-limit');
      expect(audit(problem, result).objective / result.objective).toBeCloseTo(1, 9);
      const resumed = await solveOn([3], variant, { resume: checkpoint });
      expectSame(resumed, reference);
      expect(resumed.iterations).toBeLessThan(reference.iterations + 0.5 * steps + 10);
    }
  });
});

it('goes on past its planned end while the error still falls', async () => {
  const { matrix } = randomProblem(60, 100);
  const truth = matrix[0].map((_, j) => (j % 40 === 0 ? 1 : 0));
  const result = await solveOn([1], {
    kind: 'regression',
    matrix,
    target: times(matrix, truth),
    pathLength: 10,
    tol: 1e-9,
  });
  expect(result.lambda / result.path[0].lambda).toBeCloseTo(1e-6, 9);
  expect(relativeError(result.x, truth)).toBeLessThan(1e-4);
});

it('chooses λ for ℓ1 − ℓ2 too', async () => {
  const variant = { ...job, penalty: { type: 'l1-l2', eta: 0.5 }, pathLength: 5, minRatio: 0.1 };
  expectSame(await solveOn([1, 1], variant), await solveOn([1], variant));
});
