import { readArray } from '@proxfleet/formats';
import { beginRestoration } from '@proxfleet/solvers/internal';
import { describe, expect, it } from 'vitest';
import { cycleOptions } from '../../packages/solvers/src/restoration/cyclic/cycle.js';
import { CyclicProjection } from '../../packages/solvers/src/restoration/cyclic/engine.js';
import { averaged, psnr } from '../../tools/bench/restoration/damage.js';
import { denseProblem } from '../../tools/bench/restoration/dense-problem.js';
import { advance, stepsUntil } from '../splitting/stepping.js';
import { grid, spikes, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile } from '../support/requirements.js';
import { run, square } from './in-process.js';

const cyclic = (problem, options = {}) =>
  new CyclicProjection(problem, cycleOptions.parse(options));
const farthest = (x, y) => x.reduce((most, value, k) => Math.max(most, Math.abs(value - y[k])), 0);

describe('one cycle with no constraint', () => {
  const D = grid(64, 64, (i, j) => (i < 63 ? Number(j === i + 1) - Number(j === i) : 0));
  const start = Array.from({ length: 64 }, (_, i) => Math.sin((i + 1) ** 2));

  function afterCycle(cycle, stride?) {
    const problem = denseProblem(D, Array(64).fill(0), 4, () => {});
    problem.u.set(start);
    advance(cyclic(problem, { cycle, stride, guard: false }), cycle);
    return problem.u;
  }

  /** DᵀD/4 has the cosines as eigenvectors, with the eigenvalues sin²(πk/128). */
  function byChebyshev(n) {
    const waves = grid(64, 64, (k, i) => Math.cos((Math.PI * k * (i + 0.5)) / 64));
    const sizes = times(waves, start).map((size, k) => {
      const x = Math.sin((Math.PI * k) / 128);
      const factor = ((-1) ** n * Math.cos((2 * n + 1) * Math.acos(x))) / ((2 * n + 1) * x);
      return k === 0 ? size / 64 : (factor * size) / 32;
    });
    return start.map((_, i) => sizes.reduce((sum, size, k) => sum + size * waves[k][i], 0));
  }

  it("applies Chebyshev's polynomial, stably with the default stride", () => {
    expect(afterCycle(49, 31)[0]).toBeCloseTo(-0.108790626215, 10);
    for (let n = 1; n <= 50; n++)
      expect(farthest(afterCycle(n), byChebyshev(n))).toBeLessThan(1e-9);
    for (const stride of [1, 48])
      expect(farthest(afterCycle(49, stride), byChebyshev(49))).toBeGreaterThan(1);
  });
});

it('cycles for ever on a 2 × 2 box problem, unless guarded', () => {
  const B = [
    [1, 3],
    [2, 3],
  ];
  const box = (u) => u.set(u.map((value) => Math.max(-1, Math.min(1, value))));
  const problem = () => denseProblem(B, [-2, 0], (23 + Math.sqrt(493)) / 2, box);
  const unguarded = cyclic(problem(), { cycle: 8, stride: 7, guard: false });
  advance(unguarded, 800);
  const ends = [0, 1].map(() => (advance(unguarded, 8), unguarded.assess().objective));
  expect(ends.sort()).toEqual([expect.closeTo(0.447564, 6), expect.closeTo(0.679639, 6)]);
  for (const options of [{ cycle: 8, stride: 7 }, {}]) {
    const solved = (method) => farthest(method.solution(), [1, -5 / 6]) <= 1e-8;
    expect(stepsUntil(cyclic(problem(), options), 200, solved)).toBeLessThanOrEqual(200);
  }
});

it.each([1, 1e3, 1e-3])('solves the constrained lasso, scaled by %d', async (scale) => {
  const matrix = grid(60, 128, (i, j) => scale * Math.sin((i + 1) * (j + 1) ** 2 + (i + 1) ** 2));
  const target = times(matrix, spikes(128, { 9: 1.5, 39: -2, 69: 1, 99: -0.5 }));
  const job = { kind: 'regression', method: 'cyclic-gp', matrix, target, radius: 4 };
  const { status, objective, x } = await solveOn([1], { ...job, tol: 1e-10, maxIter: 300 });
  expect(status).toBe('converged');
  expect(Math.abs(objective / (3.8563492394 * scale ** 2) - 1)).toBeLessThan(1e-8);
  const optimum = { 9: 1.22324538, 39: -1.72487729, 69: 0.75258092, 99: -0.29929641 };
  expect(farthest(x, spikes(128, optimum))).toBeLessThan(1e-7);
});

it('denoises the photograph to the certified optima of both models', async (context) => {
  const { values } = await readArray({ path: dataFile(context, 'image/camera.png') });
  const clean = averaged(values, 256);
  const noisy = clean.map((value, k) => {
    const [i, j] = [(k >> 8) + 1, (k & 255) + 1];
    return value + 25 * Math.SQRT2 * Math.sin(i * j ** 2 + i ** 2);
  });
  const [rof, secondOrder] = [{ lambda: 25 }, { lambda: 15, penalty: 'second-order' }];
  for (const [model, optimum, decibels, most] of [
    [rof, 27960272.28, 28.43, 300],
    [secondOrder, 25650602.8, 27.98, Infinity],
  ]) {
    const outcome = run(beginRestoration('cyclic-gp', square(noisy, model)), 1e-4, most);
    const { status, objective, certificate, x } = outcome;
    expect(status).toBe('converged');
    expect(1 - optimum / objective).toBeGreaterThan(0);
    expect(1 - optimum / objective).toBeLessThanOrEqual(certificate.value);
    expect(psnr(x, clean, 255)).toBeCloseTo(decibels, 1);
  }

  const exact = run(beginRestoration('spectral-admm', square(noisy, rof)), 1e-5);
  expect(Math.abs(exact.objective / 27960272.28 - 1)).toBeLessThan(1e-5);
  const within = (method) => farthest(method.solution(), exact.x) <= 1;
  const steps = stepsUntil(beginRestoration('cyclic-gp', square(noisy, rof)), 76, within);
  expect(steps).toBeLessThanOrEqual(76);
});
