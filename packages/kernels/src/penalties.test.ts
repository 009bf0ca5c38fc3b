import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { availableBackends, kernelsOf } from './backend.js';

const shapes = fc.constantFrom({ a: 3.7 }, { a: 2.1 }, { p: 0.5 }, { p: 0.1 }, { p: 0.95 });

function penaltyOf({ l1: λ, a, p }, t) {
  if (p) return λ * t ** p;
  if (t <= λ) return λ * t;
  return t <= a * λ ? (2 * a * λ * t - t * t - λ * λ) / (2 * (a - 1)) : ((a + 1) * λ * λ) / 2;
}

it.each(availableBackends())(
  "%s sweeps to a coordinate's global minimum under SCAD and ℓp",
  (level) => {
    const check = (seed, shape, positive) => {
      const random = new Random(seed);
      const [curvature, gradient] = [Math.exp(2 * random.normal()), 2 * random.normal()];
      const penalty = { l1: random.uniform(), ridge: 0, positive, ...shape };
      const [gram, x] = [
        { values: Float64Array.of(curvature), stride: 1, size: 1 },
        Float64Array.of(0),
      ];
      kernelsOf(level).sweepGram(gram, Float64Array.of(gradient), penalty, undefined, x, x.slice());
      const cost = (z) => gradient * z + 0.5 * curvature * z * z + penaltyOf(penalty, Math.abs(z));
      const reach = positive && gradient > 0 ? 0 : -gradient / curvature;
      const least = Math.min(...Array.from({ length: 501 }, (_, k) => cost((k * reach) / 500)));
      expect(cost(x[0])).toBeLessThanOrEqual(least + 1e-12 * Math.abs(least));
      if (positive) expect(x[0]).toBeGreaterThanOrEqual(0);
    };
    fc.assert(fc.property(fc.integer({ min: 1e6, max: 2e9 }), shapes, fc.boolean(), check));
  },
);
