import { identity } from '@proxfleet/operators';
import { expect, it } from 'vitest';
import { nonconvexClaims, T } from '../../tools/bench/pursuit/claims.js';
import { largestError, relativeError, times } from '../../tools/bench/pursuit/instances.js';
import { recover, regress } from '../../tools/bench/pursuit/recover.js';
import { norm } from '../support/lasso.js';

const lp = { type: 'lp' };

it('qa-scad gives the SCAD threshold for A = I', () => {
  const instance = { operator: identity(5), target: Float64Array.of(10, 3, 1.5, 0.5, -2.5) };
  const { x } = regress(instance, { method: 'qa-scad', penalty: { type: 'scad' }, lambda: 1 });
  expect(largestError(x, [10, 2.588235, 0.5, 0, -1.794118])).toBeLessThan(1e-5);
});

// The `pursuit` benchmark runs the slow ones.
it.each(nonconvexClaims.filter(({ slow }) => !slow))('$name', ({ count, needed }) => {
  expect(count()).toBeGreaterThanOrEqual(needed);
});

it('ℓ1 alone fails where the P-class methods recover', () => {
  const instance = T(4096, 120, 20, 1e-4)(1);
  expect(largestError(recover(instance, { tol: 1e-2 }).x, instance.truth)).toBeGreaterThan(1);
});

it.each([0, 1e-4])('fippp meets the constraint and scales with b, at σ = %d', (σ) => {
  const instance = T(8192, 283, 20, σ)(1);
  const { operator, target, noise } = instance;
  const { x } = recover(instance, { method: 'fippp', penalty: lp });
  const misfit = norm(times(operator, x).map((value, i) => value - target[i]));
  expect(misfit).toBeLessThanOrEqual(noise + 1e-10 * norm(target));
  const small = { operator, target: target.map((b) => 1e-6 * b), noise: 1e-6 * noise };
  const scaled = recover(small, { method: 'fippp', penalty: lp }).x.map((value) => 1e6 * value);
  expect(relativeError(scaled, x)).toBeLessThan(1e-8);
});

it('ippp reaches what fippp does, in more steps', () => {
  const instance = T(8192, 166, 20, 0)(1);
  const [slow, fast] = ['ippp', 'fippp'].map((method) =>
    recover(instance, { method, penalty: lp }),
  );
  for (const { x } of [slow, fast]) expect(largestError(x, instance.truth)).toBeLessThan(1e-6);
  expect(slow.iterations).toBeGreaterThan(fast.iterations);
});
