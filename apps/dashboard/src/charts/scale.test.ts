import fc from 'fast-check';
import { expect, it } from 'vitest';
import { logScale, tickLabels, widened } from './scale.js';

it('gives any range of values a few distinct ticks inside it', () => {
  const exponent = fc.double({ min: -300, max: 300, noNaN: true });
  const closeness = fc.integer({ min: 0, max: 20 });
  fc.assert(
    fc.property(exponent, exponent, closeness, (a, b, digits) => {
      const values = [10 ** a, 10 ** (a + (b - a) / 10 ** digits)].sort((p, q) => p - q);
      const scale = logScale(values);
      const [from, to] = widened(scale.place(values[0]), scale.place(values[1]), 0.06, true);
      const ticks = scale.ticks(from, to, 7);
      expect(ticks.length).toBeGreaterThanOrEqual(2);
      expect(ticks.length).toBeLessThanOrEqual(8);
      expect(ticks.every((place) => place > from - 1e-12 && place < to + 1e-12)).toBe(true);
      expect(new Set(tickLabels(ticks.map(scale.value))).size).toBe(ticks.length);
    }),
  );
});

it('puts zero under the other values, and is linear where one is negative', () => {
  expect(logScale([0, 1e-3, 1]).place(0)).toBe(-4);
  expect(logScale([-1, 1]).log).toBe(false);
});
