import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as prox from './internal.js';

const N = 12;
const vector = (random) => Float64Array.from({ length: N }, () => 2 * random.normal());
const positive = (random) => vector(random).map(Math.exp);
const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const minus = (x, y) => x.map((value, i) => value - y[i]);
const always = (law) =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2 ** 30 }), (seed) => law(new Random(seed))),
    { numRuns: 50 },
  );

function mapped(f, x, steps) {
  const out = x.slice();
  if (typeof steps === 'number') f.prox(out, steps, out);
  else f.proxDiagonal(out, steps, out);
  return out;
}

const within = (holds) => (x) => holds(x, 1e-9);
const total = (x) => x.reduce((a, b) => a + b);

/** Each set with a test of membership that does not use its projection. */
const sets = {
  box(random) {
    const lower = vector(random).map((bound) => Math.min(bound, 1));
    return [prox.box(lower, 1), (x) => x.every((value, i) => value >= lower[i] && value <= 1)];
  },
  point: () => [prox.point(2), (x) => x.every((value) => value === 2)],
  ball: () => [prox.ball(5, 1), within((x, e) => Math.hypot(...x.map((v) => v - 1)) <= 5 + e)],
  l1Ball: () => [
    prox.l1Ball(9, 1),
    within((x, e) => total(x.map((v) => Math.abs(v - 1))) <= 9 + e),
  ],
  simplex: () => [
    prox.simplex(3),
    within((x, e) => Math.min(...x) >= 0 && Math.abs(total(x) - 3) <= e),
  ],
  halfspace(random, a = vector(random)) {
    return [prox.halfspace(a, 1), within((x, e) => dot(a, x) <= 1 + e)];
  },
  hyperplane(random, a = vector(random)) {
    return [prox.hyperplane(a, 1), within((x, e) => Math.abs(dot(a, x) - 1) <= e)];
  },
  ellipsoid(random, w = positive(random)) {
    const squares = (x) => x.map((v) => (v - 1) ** 2);
    return [prox.ellipsoid(w, 1), within((x, e) => dot(w, squares(x)) <= 1 + e)];
  },
};

const groups = [[0, 5, 2], [7], [3, 4, 11]].map((indices, weight) => ({ indices, weight }));
const functions = {
  squaredL2: () => prox.squaredL2(3),
  l1: () => prox.l1(0.7),
  weightedL1: (random) => prox.l1(positive(random)),
  l2: () => prox.l2(3),
  huber: () => prox.huber(0.5, 2),
  isotropic: () => prox.isotropic(3, 1.5),
  group: () => prox.groupNorms(N, groups)[0],
  totalVariation: () => prox.totalVariation(0.8),
  shifted: (random) => prox.shifted(prox.huber(), vector(random)),
  weighted: () => prox.weighted(3, prox.totalVariation()),
  stretched: (random) => prox.stretched(prox.l2(), positive(random)),
  conjugate: () => prox.conjugate(prox.squaredL2(4), (y) => dot(y, y) / 8),
};

describe.each(Object.entries(functions))('%s', (_, make) => {
  it('has a proximal map that no nearby point beats, in either metric', () => {
    always((random) => {
      const [f, x] = [make(random), vector(random)];
      for (const steps of [random.uniform() * 3, ...(f.proxDiagonal ? [positive(random)] : [])]) {
        const cost = (z) =>
          f.value(z) + total(minus(z, x).map((d, i) => d ** 2 / (2 * (steps[i] ?? steps))));
        const best = mapped(f, x, steps);
        for (let trial = 0; trial < 40; trial++) {
          const [from, move] = [random.integer(N), 1e-4 * random.normal()];
          const to = from + random.integer(N - from);
          const other = best.map((value, i) => (i >= from && i <= to ? value + move : value));
          expect(cost(other)).toBeGreaterThanOrEqual(cost(best) * (1 - 1e-13));
        }
      }
    });
  });

  it('is firmly non-expansive, and agrees with its gradient and its parts', () => {
    always((random) => {
      const [f, x, y] = [make(random), vector(random), vector(random)];
      const p = mapped(f, x, 0.6);
      const moved = minus(p, mapped(f, y, 0.6));
      expect(dot(moved, moved)).toBeLessThanOrEqual(dot(moved, minus(x, y)) + 1e-12);
      if (f.smooth) {
        f.smooth.gradient(p, y);
        y.forEach((slope, i) => expect(0.6 * slope).toBeCloseTo(x[i] - p[i], 10));
      }
      if (f.separable)
        expect(mapped(f.separable.part(3, 9), x.slice(3, 9), 0.6)).toEqual(p.slice(3, 9));
    });
  });
});

it.each(Object.entries(sets))('projects on a %s', (_, make) => {
  always((random) => {
    const [set, holds] = make(random);
    const x = vector(random);
    const p = mapped(prox.indicator(set), x, 1);
    expect(holds(p)).toBe(true);
    if (holds(x)) expect(p).toEqual(x);
    // The projection sees every other point of a convex set at an obtuse angle from x.
    for (let trial = 0; trial < 20; trial++) {
      const near = minus(
        p,
        vector(random).map((value) => value / 2 ** trial),
      );
      expect(dot(minus(x, p), minus(mapped(prox.indicator(set), near, 1), p))).toBeLessThan(1e-10);
    }
  });
});

it('keeps the largest entries, the first among equals', () => {
  const x = Float64Array.of(1, -3, 2, 5, -2, 2);
  const kept = (count) => [...mapped(prox.indicator(prox.sparse(count)), x, 1)];
  expect([0, 4, 6].map(kept)).toEqual([[0, 0, 0, 0, 0, 0], [0, -3, 2, 5, -2, 0], [...x]]);
});

it('gives a chain of overlapping groups two colours', () => {
  const chain = [0, 1, 2, 3, 4].map((k) => ({ indices: [k, k + 1], weight: 1 }));
  const values = prox.groupNorms(6, chain).map((f) => f.value(Float64Array.of(3, 4, 3, 4, 3, 4)));
  expect(values).toEqual([15, 10]);
});

it('refuses parameters that make no set or function', () => {
  expect(() => prox.box(Float64Array.of(0, NaN), 1)).toThrow('entry 2');
  expect(() => prox.box(2, 1)).toThrow('lower is 2 and upper is 1');
  expect(() => prox.box(Infinity)).toThrow('no number');
  expect(() => prox.halfspace(new Float64Array(2))).toThrow('must not be zero');
  expect(() => prox.l1(Float64Array.of(1, -1))).toThrow('entry 2');
  expect(() => prox.groupNorms(3, [{ indices: [3], weight: 1 }])).toThrow('groups[0] holds 3');
});
