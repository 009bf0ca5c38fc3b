import { availableBackends } from '@proxfleet/kernels';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { audit, nonzeros, randomProblem, stored } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';

function expectCertified(job, result) {
  const { objective, gap } = audit(job, result);
  expect(result.status).toBe('converged');
  expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(1e-9 * objective);
  expect(gap).toBeLessThanOrEqual(1.001e-6);
  if (job.positive) expect(Math.min(...result.x)).toBeGreaterThanOrEqual(0);
}

const settings = fc.record({
  lambdaRatio: fc.constantFrom(0.5, 0.05, 1e-3),
  penalty: fc.constantFrom(
    { type: 'l1' },
    { type: 'elastic-net', l1Ratio: 0.9 },
    { type: 'elastic-net', l1Ratio: 0 },
  ),
  positive: fc.boolean(),
  intercept: fc.boolean(),
  standardize: fc.boolean(),
  partition: fc.constantFrom('rows', 'columns'),
  start: fc.constantFrom(undefined, undefined, -0.5),
});

const circumstances = fc.record({
  rows: fc.integer({ min: 12, max: 90 }),
  columns: fc.integer({ min: 4, max: 160 }),
  seed: fc.integer({ min: 1 }),
  density: fc.constantFrom(1, 0.3),
  layout: fc.constantFrom('row-major', 'column-major', 'csr', 'csc'),
  threads: fc.constantFrom([1], [3], [1, 2], [1, 1, 1]),
  backend: fc.constantFrom(...availableBackends()),
});

it.each([
  ['working-set', {}, 120],
  ['working-set', { maxGram: 0 }, 80],
  ['pbc-homotopy', {}, 60],
  ['fista-restart', {}, 25],
])(
  '%s %j is right whenever and wherever it says it has converged',
  async (method, options, numRuns) => {
    const property = fc.asyncProperty(
      settings,
      circumstances,
      async (setting, { rows, columns, layout, threads, backend, ...draw }) => {
        const job = { ...randomProblem(rows, columns, draw), ...setting, method, options };
        const result = await solveOn(
          threads,
          { ...job, matrix: stored(job.matrix, layout) },
          { backend },
        );
        expect(result.backend).toBe(backend);
        expectCertified(job, result);
      },
    );
    await fc.assert(property, { numRuns, endOnFailure: true });
  },
);

it.each([
  [[2], 'columns'],
  [[1, 1], 'columns'],
  [[2, 1], 'rows'],
])('reaches a support of 50,000 on %j by %s', async (threads, partition) => {
  // Columns of (2, 1) on neighbouring rows. The target is made from the optimality conditions of x.
  const n = 60000;
  const x = Float64Array.from({ length: n }, (_, j) =>
    j % 6 === 0 ? 0 : Math.sin(j) + 2 * Math.sign(Math.sin(j)),
  );
  const r = new Float64Array(n + 1);
  for (let j = n - 1; j >= 0; j--) r[j] = ((x[j] === 0 ? 0.5 : Math.sign(x[j])) - r[j + 1]) / 2;
  const target = r.map((value, i) => value + 2 * (x[i] ?? 0) + (x[i - 1] ?? 0));
  const matrix = {
    layout: 'csc',
    rows: n + 1,
    columns: n,
    pointers: Uint32Array.from({ length: n + 1 }, (_, j) => 2 * j),
    indices: Int32Array.from({ length: 2 * n }, (_, k) => (k + 1) >> 1),
    values: Float64Array.from({ length: 2 * n }, (_, k) => 2 - (k % 2)),
  };
  const result = await solveOn(threads, {
    kind: 'regression',
    matrix,
    target,
    lambda: 1,
    partition,
  });
  expect(result.status).toBe('converged');
  expect(nonzeros(result.x)).toBe(50000);
  expect(result.x.every((value, j) => Math.abs(value - x[j]) < 1e-4)).toBe(true);
});

it.each([1e-4, 1e-6, 0])(
  'is not misled by columns of very different sizes at ratio %d',
  async (lambdaRatio) => {
    for (const seed of [1, 2, 3]) {
      const problem = randomProblem(60, 900, { seed });
      const matrix = problem.matrix.map((row) =>
        row.map((value, j) => value * 10 ** (4 * Math.sin(j * j))),
      );
      const job = { ...problem, matrix, lambdaRatio, intercept: true };
      const result = await solveOn([2], job);
      if (lambdaRatio > 0) expectCertified(job, result);
      else
        expect([result.status, audit(job, result).objective]).toEqual([
          'converged',
          expect.closeTo(0, 12),
        ]);
    }
  },
);
