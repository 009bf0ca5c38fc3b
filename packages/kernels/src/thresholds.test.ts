import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { availableBackends, kernelsOf } from './backend.js';

const near = (values) => values.map((value) => expect.closeTo(value, 8));

describe.each(availableBackends())('%s', (level) => {
  const kernels = kernelsOf(level);
  const smoothedLp = (p, ε, values) => {
    const x = Float64Array.from(values);
    kernels.shrinkSmoothedLp(1, p, 0.5 / (1 - p), ε, x, x);
    return [...x];
  };

  it('gives the closed forms of the smoothed ℓp map', () => {
    expect(smoothedLp(1 / 2, 1, [1, 2, 3.5, -25 / 3])).toEqual(near([0, 1.347296355, 3, -8]));
    expect(smoothedLp(2 / 3, 1, [1.4, 7.75])).toEqual(near([0, 7]));
  });

  it('inverts z + slope(z) for any p and ε', () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(between(0.2, 0.9), between(-9, 2), between(-3, 6), (p, log, size) => {
        const [ε, z] = [10 ** log, 10 ** (log + size)];
        const y = z + (0.5 / (1 - p)) * ε * (1 + z / ε) ** (p - 1);
        expect(Math.abs(smoothedLp(p, ε, [y])[0] - z)).toBeLessThan(1e-13 * y);
      }),
    );
  });

  it('shrinks complex entries along their phase', () => {
    const x = Float64Array.of(3, 4, 0, 0, 0, 0.5);
    kernels.shrinkWeighted(2, 0.5, Float64Array.of(2, 0, 2), x, x);
    expect([...x]).toEqual(near([2.4, 3.2, 0, 0, 0, 0]));
  });
});
