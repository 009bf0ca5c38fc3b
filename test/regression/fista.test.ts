// Optima from coordinate descent in NumPy; step ceilings from a NumPy run of the same method.
import { expect, it } from 'vitest';
import { grid, spikes, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile } from '../support/requirements.js';

const fista = { kind: 'regression', method: 'fista-restart' };

it('solves a problem known in closed form', async () => {
  const { x, objective } = await solveOn([1], {
    ...fista,
    matrix: [
      [1, 1],
      [0, 1],
    ],
    target: [3, 1],
    lambda: 0.5,
    tol: 1e-12,
  });
  expect([x[0], x[1], objective]).toEqual([1.5, 1, 1.375].map((value) => expect.closeTo(value, 9)));
});

it.each([1, 1e3, 1e-3])(
  'certifies a 60 × 128 lasso scaled by %d within 150 steps',
  async (scale) => {
    const matrix = grid(60, 128, (i, j) => scale * Math.sin((i + 1) * (j + 1) ** 2 + (i + 1) ** 2));
    const target = times(matrix, spikes(128, { 9: 1.5, 39: -2, 69: 1, 99: -0.5 }));
    const result = await solveOn([2], {
      ...fista,
      matrix,
      target,
      lambdaRatio: 0.01,
      tol: 1e-8,
      maxIter: 150,
    });
    expect(result.status).toBe('converged');
    expect(Math.abs(result.objective / scale ** 2 / 2.8596034782 - 1)).toBeLessThan(1e-7);
    // One allreduce a step, one allgather in ten, and the estimate of the norm.
    expect(result.rounds).toBeLessThan(1.1 * result.iterations + 60);
  },
);

it('certifies correlated spectra within 20,000 steps', async (context) => {
  const data = { file: dataFile(context, 'csv/gasoline.csv'), target: 'octane' };
  const result = await solveOn([1], {
    ...fista,
    data,
    intercept: true,
    lambdaRatio: 0.01,
    maxIter: 20000,
  });
  expect(result.status).toBe('converged');
  expect(Math.abs(result.objective / 4.33580413 - 1)).toBeLessThan(1e-6);
});
