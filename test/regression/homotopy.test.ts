// Figures from an independent NumPy implementation, which scikit-learn confirms where convex.
import { Random } from '@proxfleet/core/internal';
import { describe, expect, it } from 'vitest';
import {
  grid,
  nonzeros,
  norm,
  relativeError,
  spikes,
  stored,
  times,
  transposeTimes,
} from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';

const random = new Random(1);
const A = grid(128, 512, () => (2 * random.uniform() - 1) * Math.sqrt(3 / 128));
const planted = Array.from({ length: 512 }, (_, j) =>
  j % 32 === 5 ? (-1) ** (j >> 5) * (1 + (j >> 5) / 16) : 0,
);
const b = times(A, planted).map((value, i) => value + 0.01 * Math.sin((i + 1) ** 2));
const uniform = { kind: 'regression', matrix: A, target: b, method: 'pbc-homotopy', tol: 1e-9 };
const lasso = { ...uniform, lambdaRatio: 0.01 };
const concave = { method: 'pbcdca-homotopy', penalty: { type: 'l1-l2', eta: 1 } };

describe('pbc-homotopy on a 128 × 512 uniform matrix', () => {
  it('reaches the optimum in at most 8 steps, none of which raises the objective', async () => {
    const result = await solveOn([1], lasso);
    expect(result.status).toBe('converged');
    expect(Math.abs(result.lambda - 0.0269621037862)).toBeLessThan(1e-12);
    expect(Math.abs(result.objective - 0.631478718369)).toBeLessThan(1e-10);
    expect(nonzeros(result.x)).toBe(23);
    expect(result.iterations).toBeLessThanOrEqual(8);
    for (let maxIter = 0, last = Infinity; maxIter <= result.iterations; maxIter++) {
      const { objective } = await solveOn([1], { ...lasso, maxIter });
      expect(objective).toBeLessThanOrEqual(last * (1 + 1e-15));
      last = objective;
    }
  });

  it('does not depend on units or on repeated columns', async () => {
    const plain = await solveOn([1], lasso);
    const matrix = A.map((row) => row.map((value) => value * 1e6));
    const scaled = await solveOn([1], {
      ...uniform,
      matrix,
      target: b.map((value) => value * 1e-3),
      lambda: plain.lambda * 1e3,
    });
    expect(
      relativeError(
        scaled.x.map((value) => value * 1e9),
        plain.x,
      ),
    ).toBeLessThan(1e-9);
    expect(scaled.iterations).toBe(plain.iterations);
    const doubled = await solveOn([1], { ...lasso, matrix: A.map((row) => [...row, ...row]) });
    expect(Math.abs(doubled.objective - 0.631478718369)).toBeLessThan(1e-10);
  });

  it.each([
    ['columns', 1, 10],
    ['columns', 4, 10],
    ['columns', 16, 10],
    ['rows', 4, 14],
  ])('by %s on %i ranks matches one rank within %i rounds', async (partition, ranks, rounds) => {
    const serial = await solveOn([1], lasso);
    const job = { ...lasso, matrix: stored(A, 'column-major'), partition };
    const result = await solveOn([ranks], job);
    expect(relativeError(result.x, serial.x)).toBeLessThan(1e-7);
    expect(result.rounds).toBeLessThanOrEqual(rounds);
  });

  it('still converges with blocks smaller than the support', async () => {
    const result = await solveOn([2], { ...lasso, options: { maxBlock: 16 } });
    expect(result.status).toBe('converged');
    expect(Math.abs(result.objective - 0.631478718369)).toBeLessThan(1e-10);
  });
});

describe('pbcdca-homotopy', () => {
  it('finds the known stationary point of the uniform problem', async () => {
    const result = await solveOn([1], { ...lasso, ...concave });
    expect(result).toMatchObject({
      status: 'converged',
      nonconvex: true,
      certificate: { kind: 'residual' },
    });
    expect(Math.abs(result.objective - 0.472283454841)).toBeLessThan(1e-10);
    expect(nonzeros(result.x)).toBe(19);
  });

  it('escapes the trap of an oversampled cosine matrix', async () => {
    const stream = new Random(1);
    const frequencies = Array.from({ length: 64 }, () => stream.uniform());
    const matrix = grid(
      64,
      256,
      (i, j) => Math.cos((2 * Math.PI * frequencies[i] * (j + 1)) / 20) / 8,
    );
    const truth = spikes(256, { 29: 1, 89: -0.8, 149: 0.6, 219: -1.2 });
    const result = await solveOn([2], {
      kind: 'regression',
      matrix,
      target: times(matrix, truth),
      lambdaRatio: 1e-4,
      ...concave,
    });
    expect(relativeError(result.x, truth)).toBeLessThanOrEqual(2e-4);
    expect(nonzeros(result.x)).toBe(4);
    expect(Math.abs(result.objective - 1.16863052e-4)).toBeLessThan(1e-12);
  });

  it.each([11, 12, 13])("reproduces the paper's Table 6.3 on draw %i", async (seed) => {
    const stream = new Random(seed);
    const matrix = grid(256, 1024, () => stream.normal() / 16);
    const truth = Array.from({ length: 1024 }, (_, j) => (j < 32 ? stream.normal() : 0));
    stream.shuffle(truth);
    const target = times(matrix, truth);
    const { x, lambda } = await solveOn([1], {
      kind: 'regression',
      matrix,
      target,
      lambdaRatio: 1e-3,
      ...concave,
    });
    expect(relativeError(x, truth)).toBeLessThanOrEqual(1e-2);
    const length = norm(x);
    const gradient = transposeTimes(
      matrix,
      times(matrix, x).map((value, i) => value - target[i]),
    );
    const violations = gradient.map((g, j) =>
      x[j] === 0
        ? Math.max(0, Math.abs(g) - lambda)
        : g + lambda * (Math.sign(x[j]) - x[j] / length),
    );
    expect(norm(violations)).toBeLessThanOrEqual(1e-7);
  });
});
