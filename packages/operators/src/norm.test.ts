import { Space } from '@proxfleet/collectives/internal';
import { expect, it } from 'vitest';
import * as ops from './internal.js';

/** The second differences of n points, whose eigenvalues are 4·sin²(kπ / (2n + 2)). */
const laplacian = (scale) => (x, out) =>
  x.forEach((entry, i) => (out[i] = scale * (2 * entry - (x[i - 1] ?? 0) - (x[i + 1] ?? 0))));
const eigenvalue = (n, k) => 4 * Math.sin((k * Math.PI) / (2 * n + 2)) ** 2;

it.each([1, 2, 7, 300])('finds both ends of a spectrum of %i, in any units', (n) => {
  for (const scale of [1, 1e-100, 1e100]) {
    const [least, largest] = ops.extremeEigenvalues(new Space(n), laplacian(scale));
    expect(least / scale / eigenvalue(n, 1)).toBeCloseTo(1, 3);
    expect(largest / scale / eigenvalue(n, n)).toBeCloseTo(1, 3);
  }
});

it('finds the ends of a negative spectrum', () => {
  const ends = ops.extremeEigenvalues(new Space(9), laplacian(-1));
  expect(ends).toEqual([9, 1].map((k) => expect.closeTo(-eigenvalue(9, k), 9)));
});

it('estimates the largest eigenvalue from below, and that of zero as zero', () => {
  const share = ops.largestEigenvalue(new Space(5000), laplacian(1)) / eigenvalue(5000, 5000);
  expect(share).toBeGreaterThan(0.98);
  expect(share).toBeLessThanOrEqual(1);
  expect(ops.largestEigenvalue(new Space(5), laplacian(0))).toBe(0);
});

it('finds one long column among many equal ones', () => {
  const lengths = new Float64Array(100_000).fill(1).fill(1.5, 777, 778);
  const operator = new ops.ShardedOperator(ops.diagonal(lengths));
  expect(ops.estimateSquaredNorm(operator)).toBeCloseTo(2.25, 6);
});
