// Figures from a NumPy run of the same methods, and from a minimisation along an edge of the ball.
import { convolution } from '@proxfleet/operators';
import { describe, expect, it } from 'vitest';
import { norm, relativeError, times, transposeTimes } from '../support/lasso.js';
import {
  errorOf,
  expectWithin,
  fitHere,
  gaussian,
  identity,
  near,
  rescaled,
  sumOfSizes,
} from './checks.js';

function withNorm(size) {
  return (A) => {
    let v = A[0];
    for (let step = 0; step < 60; step++)
      v = transposeTimes(
        A,
        times(
          A,
          v.map((value) => value / 500),
        ),
      );
    const factor = (size * norm(v)) / norm(times(A, v));
    return A.map((row) => row.map((value) => factor * value));
  };
}

const sensing = gaussian(80, 200, 16, { sigma: 10 ** -2.5, shape: withNorm(0.99) });
const penalty = { type: 'l1-l2' };

describe.each(['pg-gcgm', 'pg-sf'])('%s', (method) => {
  it('solves a small case with a fixed β', () => {
    const job = {
      matrix: identity(3),
      target: [3, -2, 0.5],
      radius: 3,
      options: { beta: 1 },
      tol: 1e-10,
    };
    const { x, lambda, notes } = fitHere({ ...job, method, penalty });
    expect([...x, lambda]).toEqual(near([2.3479871, -0.6520129, 0, 1.6155526], 6));
    expect(notes).toBeUndefined();
  });

  it('finds the lasso and its λ from its radius', () => {
    const lasso = fitHere({ ...sensing, lambda: 0.02, tol: 1e-12 });
    const { x, lambda } = fitHere({ ...sensing, method, radius: sumOfSizes(lasso.x), tol: 1e-10 });
    expect(relativeError(x, lasso.x)).toBeLessThan(1e-6);
    expectWithin(lambda, 0.02, 1e-6);
  });

  it("has less error than the lasso under the paper's settings", () => {
    const [plain, concave] = [0, 0.02].map((beta) => {
      const options = { beta, step: 1, momentum: false };
      const result = fitHere({
        ...sensing,
        method,
        penalty,
        options,
        radius: 16,
        start: Array(200).fill(0.01),
        maxIter: beta ? 2000 : 20000,
      });
      expect(result.status).toBe('converged');
      return errorOf(result, sensing);
    });
    expect(concave).toBeLessThan(Math.min(0.02, plain));
  });

  it('finds the radius from the noise, in any units', () => {
    let radii = 0;
    const onProgress = ({ stage }) => (radii = stage ? parseInt(stage.label.slice(7)) : radii);
    const result = fitHere({ ...sensing, method, penalty, noise: sensing.error, onProgress });
    expect(result.status).toBe('converged');
    expect(radii).toBeLessThanOrEqual(10);
    expectWithin(result.misfit, sensing.error, 1e-4);
    expectWithin(sumOfSizes(result.x), 15.7, 0.4 / 15.7);
    expect(errorOf(result, sensing)).toBeLessThan(0.05);
    const { x } = fitHere({
      ...rescaled(sensing, 1e3, 1e-2),
      method,
      penalty,
      noise: 1e-2 * sensing.error,
    });
    expect(
      relativeError(
        x.map((value) => 1e5 * value),
        result.x,
      ),
    ).toBeLessThan(1e-6);
  });
});

describe('deblurring', () => {
  const truth = new Float64Array(64 * 64);
  const patches = [
    [8, 20, 10, 40, 1],
    [30, 45, 5, 15, 3],
    [50, 51, 20, 60, 4],
    [35, 60, 40, 41, 2],
  ];
  for (const [top, bottom, left, right, value] of patches)
    for (let i = top; i < bottom; i++) truth.fill(value, 64 * i + left, 64 * i + right);
  const tap = (k) => Math.exp(-((k - 2) ** 2) / 0.98) / Math.sqrt(0.98 * Math.PI);
  const values = new Float64Array(25).map((_, k) => tap(k % 5) * tap(Math.floor(k / 5)));
  const matrix = convolution([64, 64], { shape: [5, 5], values });
  const [clean, errors] = [truth.slice(), truth.map((_, k) => Math.sin((k + 1) ** 2))];
  matrix.apply(truth, clean);
  const level = 0.2 / norm(errors);
  const target = clean.map((value, k) => value + level * errors[k]);
  const job = { matrix, target, method: 'pg-gcgm', penalty, radius: 1016 };

  it('reaches the known fit with β tied to the radius', () => {
    const result = fitHere({ ...job, options: { momentum: false }, maxIter: 2000 });
    expect(Math.abs(result.misfit - 0.177914)).toBeLessThan(1e-5);
    expect(Math.abs(result.lambda - 0.0016238)).toBeLessThan(1e-6);
    expect(errorOf(result, { truth })).toBeLessThan(0.012);
  });

  it('warns of a β that is too large', () => {
    const { notes } = fitHere({ ...job, options: { beta: 0.14 }, maxIter: 300 });
    expect(notes).toEqual([expect.stringMatching(/^beta is \S+ times/)]);
  });
});
