import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lp, scad } from './concave.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const penalties = fc.oneof(
  fc.tuple(between(0.1, 2), between(2.1, 6)).map(([λ, a]) => scad(λ, a)),
  fc.tuple(between(0.1, 2), between(0.05, 1)).map(([λ, p]) => lp(λ, p)),
);

it("gives Fan and Li's values and thresholding rule", () => {
  const { value, prox } = scad(1, 3.7);
  expect([0.5, 2, 9].map(value)).toEqual([0.5, 9.8 / 5.4, 2.35].map((v) => expect.closeTo(v, 12)));
  expect([10, 3, 1.5, 0.5, 2.5].map((t) => prox(t, 1))).toEqual(
    [10, 2.588235, 0.5, 0, 1.794118].map((z) => expect.closeTo(z, 5)),
  );
});

it('has a proximal map that no point of a grid beats, at any step', () => {
  fc.assert(
    fc.property(penalties, between(0, 12), between(0.01, 9), (penalty, t, step) => {
      const cost = (z) => step * penalty.value(z) + 0.5 * (z - t) ** 2;
      const grid = Array.from({ length: 2001 }, (_, k) => cost((k * t) / 2000));
      expect(cost(penalty.prox(t, step))).toBeLessThanOrEqual(Math.min(...grid) + 1e-12);
    }),
  );
});

it('has the derivatives of its values', () => {
  for (const { value, slope, bend } of [scad(1, 3.7), lp(0.7, 0.3)]) {
    for (const t of [0.4, 2, 5]) {
      expect((value(t + 1e-6) - value(t - 1e-6)) / 2e-6).toBeCloseTo(slope(t), 7);
      expect((slope(t + 1e-6) - slope(t - 1e-6)) / 2e-6).toBeCloseTo(bend(t), 7);
    }
  }
});
