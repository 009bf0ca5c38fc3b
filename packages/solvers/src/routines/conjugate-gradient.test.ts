import { Space } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot, grid, relativeError, times } from '../../../../test/support/lasso.js';
import { Verdict } from '../driver/verdict.js';
import { ConjugateGradient } from './conjugate-gradient.js';

const exactly = { maxSteps: 200, enough: (residual, first) => residual <= 1e-12 * first };
const diagonal = (values) => (x, out) => x.forEach((entry, i) => (out[i] = values[i] * entry));
const ones = (length) => new Float64Array(length).fill(1);

it('finds a planted solution from any start, and reports its moves and its residual', () => {
  const seeds = fc.integer({ min: 1000, max: 2 ** 30 });
  fc.assert(
    fc.property(seeds, fc.integer({ min: 1, max: 12 }), (seed, size) => {
      const random = new Random(seed);
      const B = grid(size, 2 * size + 3, () => random.normal());
      const M = grid(size, size, (i, j) => dot(B[i], B[j]));
      const [truth, x] = [0, 1].map(() => ones(size).map(() => random.normal()));
      const [b, tracked] = [Float64Array.from(times(M, truth)), x.slice()];
      const onMove = (length, direction) => direction.forEach((d, i) => (tracked[i] += length * d));
      const solver = new ConjugateGradient(new Space(size));
      const system = { apply: (v, out) => out.set(times(M, v)) };
      solver.solve(system, b, x, { ...exactly, maxSteps: 1, onMove });
      times(M, x).forEach((value, i) => expect(solver.residual[i]).toBeCloseTo(b[i] - value, 9));
      solver.solve(system, b, x, { ...exactly, onMove });
      expect(relativeError(x, truth)).toBeLessThan(1e-9);
      expect(relativeError(tracked, x)).toBeLessThan(1e-12);
    }),
    { numRuns: 30 },
  );
});

it('takes a step for each distinct eigenvalue, and one with the exact inverse', () => {
  const values = [1, 1, 4, 4, 9, 9];
  const solver = new ConjugateGradient(new Space(6));
  const steps = (system) =>
    solver.solve(system, ones(6), new Float64Array(6), { ...exactly, fromZero: true });
  const [apply, precondition] = [diagonal(values), diagonal(values.map((value) => 1 / value))];
  expect(steps({ apply })).toBe(3);
  expect(steps({ apply, precondition })).toBe(1);
});

it('gives the least-norm solution of a semidefinite system, and nothing for b = 0', () => {
  const [solver, system] = [new ConjugateGradient(new Space(3)), { apply: diagonal([2, 4, 0]) }];
  const x = new Float64Array(3);
  expect(solver.solve(system, new Float64Array(3), x, exactly)).toBe(0);
  solver.solve(system, Float64Array.of(2, 2, 0), x, exactly);
  expect(relativeError(x, [1, 0.5, 0])).toBeLessThan(1e-14);
});

it('ends after the step in which it is cancelled', () => {
  const space = new Space(4);
  const apply = (x, out) => {
    diagonal([1, 2, 3, 4])(x, out);
    space.comm.judge = () => Verdict.cancel;
    space.comm.allreduce(new Float64Array(0));
  };
  const effort = { ...exactly, fromZero: true };
  expect(new ConjugateGradient(space).solve({ apply }, ones(4), space.zeros(), effort)).toBe(1);
});
