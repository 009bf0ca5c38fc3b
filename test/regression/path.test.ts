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

describe('on tall data', () => {
  const tall = randomProblem(4000, 30, { density: 0.95 });
  // A copy, a constant, a column far from zero, a column with one entry, and one with an outlier.
  tall.matrix.forEach((row, i) => {
    row.splice(1, 4, row[0], 7, 1e6 + row[3], i === 5 ? 1 : 0);
    if (i === 9) row[6] = 1e7;
  });
  const tallJob = (layout, more) => ({
    ...tall,
    matrix: stored(tall.matrix, layout),
    pathLength: 8,
    minRatio: 1e-3,
    tol: 1e-9,
    ...more,
  });
  const figures = ({ path }) =>
    path.map(({ objective, error, converged }) => [objective, error, converged]);

  /** By columns no rank has whole rows, so that path is run on the data itself. */
  async function expectAsOnData(result, job) {
    const reference = await solveOn([1], { ...job, method: 'working-set', partition: 'columns' });
    expect([result.status, result.lambda]).toEqual([
      'converged',
      expect.closeTo(reference.lambda, 4),
    ]);
    figures(reference).forEach(([objective, error, converged], k) => {
      const found = figures(result)[k];
      expect([found[0] / objective, found[1] / error, found[2]]).toEqual([
        expect.closeTo(1, 8),
        expect.closeTo(1, 4),
        converged,
      ]);
    });
  }

  it.each([
    ['row-major', [1], { intercept: true, standardize: true }],
    ['column-major', [2, 1], { intercept: true }],
    ['csc', [2], { intercept: true, standardize: true, positive: true }],
    ['row-major', [1, 1], { intercept: true, standardize: true, method: 'fista-restart' }],
  ])('has the path of the data itself (%s on %j, %j)', async (layout, threads, more) => {
    const variant = tallJob(layout, more);
    const result = await solveOn(threads, variant);
    await expectAsOnData(result, variant);
    expect(audit({ ...tall, ...more }, result).gap).toBeLessThan(1e-7);
  });

  it('keeps its digits where the fit is all but exact', async () => {
    const { matrix } = randomProblem(4000, 30);
    const target = matrix.map((row) => row[0] - 2 * row[7]);
    const exact = { kind: 'regression', matrix, target, pathLength: 6, minRatio: 1e-8 };
    const [result, reference] = [
      await solveOn([2], exact),
      await solveOn([1], { ...exact, partition: 'columns' }),
    ];
    const [last, expected] = [result, reference].map(({ path }) => path.at(-1));
    expect(last.objective / expected.objective).toBeCloseTo(1, 6);
    expect(last.error / expected.error).toBeCloseTo(1, 2);
  });

  it('resumes in a fold on other ranks', async () => {
    const variant = tallJob('row-major', { intercept: true, standardize: true });
    const { iterations } = await solveOn([1], variant);
    const { checkpoint } = await stopOn([2], variant, Math.floor(iterations / 2));
    await expectAsOnData(await solveOn([1, 1], variant, { resume: checkpoint }), variant);
  });
});
