// Skipped columns and float32 inner work must never show in the answer. `audit` reads every column.
import { Random } from '@proxfleet/core/internal';
import { expect, it } from 'vitest';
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
