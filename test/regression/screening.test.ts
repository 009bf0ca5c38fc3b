// Skipped columns and float32 inner work must never show in the answer. `audit` reads every column.
import { Random } from '@proxfleet/core/internal';
import { describe, expect, it } from 'vitest';
import { audit, grid, randomProblem, stored, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';

it.each([
  ['column-major', 1, [1], {}],
  ['column-major', 1, [2, 1], { intercept: true, standardize: true }],
  ['column-major', 1, [2], { intercept: true, positive: true }],
  ['csc', 0.05, [2], { intercept: true, standardize: true }],
  ['csc', 0.05, [1, 1], {}],
])('has the path of a method that skips nothing (%s, %s, %j, %j)', async (...row) => {
  const [layout, density, threads, form] = row;
  const problem = { ...randomProblem(80, 600, { density, seed: 3 }), ...form };
  const job = { ...problem, matrix: stored(problem.matrix, layout), tol: 1e-9 };
  const path = { ...job, pathLength: 60, minRatio: 0.03, folds: 2 };
  const result = await solveOn(threads, path);
  const reference = await solveOn([1], { ...path, method: 'pbc-homotopy' });

  expect(audit(problem, result).gap).toBeLessThan(1.001e-9);
  const shares = result.path.map(({ objective }, k) => objective / reference.path[k].objective);
  expect(shares).toEqual(reference.path.map(() => expect.closeTo(1, 8)));
});

it('reports the true gap after every step on many sparse columns', async () => {
  const random = new Random(5);
  const [rows, columns] = [40, 60_000];
  // A few common columns among many rare ones, as words are.
  const matrix = grid(rows, columns, (_, j) =>
    random.uniform() < (j % 500 === 0 ? 0.5 : 0.02) ? random.normal() / (j % 500 ? 4 : 1) : 0,
  );
  const problem = { kind: 'regression', matrix, target: matrix.map(() => random.normal()) };
  const job = { ...problem, matrix: stored(matrix, 'csc'), lambdaRatio: 0.1, tol: 1e-10 };
  const { iterations, status } = await solveOn([1], job);
  expect(status).toBe('converged');
  for (let maxIter = 1; maxIter <= iterations; maxIter++) {
    const result = await solveOn([1], { ...job, maxIter });
    expect(result.certificate.value).toBeCloseTo(audit(problem, result).gap, 11);
  }
});

it('certifies tall columns that float32 cannot tell apart', async () => {
  const random = new Random(7);
  const [rows, columns] = [25_000, 300];
  const matrix = Array.from({ length: rows }, () => {
    const row = Array.from({ length: columns }, () => random.normal());
    return row.map((value, j) => (j % 2 ? row[j - 1] + 3e-4 * value : value));
  });
  // The signal lies in the differences between twins.
  const truth = matrix[0].map((_, j) => (j < 6 ? (j % 2 ? 300 : -300) : 0));
  const target = times(matrix, truth).map((value) => value + 0.01 * random.normal());
  const problem = { kind: 'regression', matrix, target };
  const result = await solveOn([2], {
    ...problem,
    matrix: stored(matrix, 'row-major'),
    lambda: 0.02,
  });
  expect(result.status).toBe('converged');
  expect(audit(problem, result).gap).toBeLessThan(1.001e-6);
  expect(Math.abs(result.x[0])).toBeGreaterThan(200);
});

describe('tall data, of which a loose tolerance samples the rows', () => {
  const [rows, columns] = [40_000, 300];
  // Only the first 384 rows of every 1,152 are sampled.
  const unseen = (i) => i % 1152 >= 384;
  // An exact Gram block takes one step. A good sample of 13,440 rows leaves at most
  // (1 − √(300/13,440))⁻² − 1 = 0.38 of the error, of which 4e-6 may stay: that is 13 steps.
  it.each([
    ['alike rows', [3, 13], (value) => value],
    ['a column that the sample misses', [1, 1], (value, i, j) => (j || unseen(i) ? value : 0)],
    // Every column has the norm that the sample suggests, but the first 20 move as one elsewhere.
    [
      'a correlation that it misses',
      [2, 3],
      (value, i, j, row) => (j < 20 && unseen(i) ? row[0] : value),
    ],
  ])('descends to a true certificate with %s', async (_, [fewest, most], design) => {
    const random = new Random(11);
    const matrix = Array.from({ length: rows }, (_, i) =>
      Array.from({ length: columns }, () => random.normal()).map((value, j, row) =>
        design(value, i, j, row),
      ),
    );
    const truth = matrix[0].map(() => 1 + random.uniform());
    const target = times(matrix, truth).map((value) => value + random.normal());
    const problem = { kind: 'regression', matrix, target, intercept: true };
    const job = { ...problem, matrix: stored(matrix, 'row-major'), lambdaRatio: 0.002, tol: 2e-3 };
    const result = await solveOn([1], job);
    expect(result.status).toBe('converged');
    expect(result.certificate.value).toBeCloseTo(audit(problem, result).gap, 8);
    expect(result.iterations).toBeGreaterThanOrEqual(fewest);
    expect(result.iterations).toBeLessThanOrEqual(most);
    const first = await solveOn([1], { ...job, maxIter: 1 });
    const mean = target.reduce((sum, value) => sum + value) / rows;
    expect(first.objective).toBeLessThanOrEqual(
      target.reduce((sum, value) => sum + (value - mean) ** 2 / 2, 1e-3),
    );
  });
});
