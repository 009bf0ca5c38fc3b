import { matrixOperator } from '@proxfleet/operators';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Certifier } from '../../packages/solvers/src/pursuit/certificate.js';
import { pose } from '../../packages/solvers/src/pursuit/pose.js';
import { gaussian } from '../../tools/bench/pursuit/instances.js';
import { partsOf, recover } from '../../tools/bench/pursuit/recover.js';
import { stored } from '../support/lasso.js';

/** The certificate of x and y for x₁ + 2x₂ = 2. */
function certificate(x, y, { noise, ...job } = {}) {
  const operator = matrixOperator(stored([[1, 2]], 'row-major'));
  const { problem } = pose(partsOf({ operator, target: Float64Array.of(2), noise }, job), 1e-6);
  const pair = { x: Float64Array.from(x), y: Float64Array.of(y) };
  return new Certifier(problem).assess(pair).certificate.value;
}

it('bounds the relative distance from the ℓ1 optimum, whatever the multiplier', () => {
  const number = fc.integer({ min: -300, max: 300 }).map((k) => k / 100);
  fc.assert(
    fc.property(number, number, number, fc.constantFrom(0, 1), (first, second, y, noise) => {
      const [objective, optimum] = [Math.abs(first) + Math.abs(second), 1 - noise / 2];
      const excess = Math.abs(first + 2 * second - 2) - noise;
      const bound = Math.max(1 - optimum / objective, excess / 2);
      expect(certificate([first, second], y, { noise })).toBeGreaterThanOrEqual(bound - 1e-12);
    }),
  );
  expect(certificate([0, 1], 7)).toBeLessThan(1e-15);
  expect(certificate([2, 0], 7)).toBeCloseTo(0.5, 12);
});

it('passes only stationary points of the nonconvex penalties', () => {
  const [lp, log] = [{ penalty: { type: 'lp' } }, { penalty: { type: 'log' }, lambda: 10 }];
  expect(certificate([2, 0], 1, lp)).toBeLessThan(1e-15);
  expect(certificate([1, 0.5], 1, lp)).toBeGreaterThan(0.1);
  // Inside the ball, the entry could shrink.
  expect(certificate([0, 0.9], 1, { ...lp, noise: 1 })).toBeGreaterThan(0.1);
  // The pull on the second entry is 2/12, and the slope at zero is 1/10.
  expect(certificate([2, 0], 1, log)).toBeCloseTo(2 / 3, 12);
  expect(certificate([0, 1], 1, log)).toBeLessThan(1e-15);
});

it('ends as stalled, with the answer, when the tolerance is past rounding', () => {
  const instance = gaussian(10, 20, 8);
  const result = recover(instance, { tol: 1e-20 });
  expect(result.status).toBe('stalled');
  expect(result.objective / recover(instance).objective).toBeCloseTo(1, 6);
});
