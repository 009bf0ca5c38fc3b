import { Space } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { L1Projection } from './l1-projection.js';

const sum = (v) => v.reduce((total, value) => total + value, 0);
const distance = (u, v) => sum(u.map((value, j) => (value - v[j]) ** 2)) / 2;
const worst = (u, v) => Math.max(...u.map((value, j) => Math.abs(value - v[j])));
const seeds = fc.integer({ min: 1, max: 2 ** 30 });

function bySorting(v, radius) {
  let [level, running] = [0, 0];
  const sizes = v.map(Math.abs).sort().reverse();
  sizes.forEach((size, k) => (level = Math.max(level, ((running += size) - radius) / (k + 1))));
  return v.map((value) => Math.sign(value) * Math.max(Math.abs(value) - level, 0));
}

it.each([
  [1, [1.5, -0.5, 0, 0, 0], 3],
  [0.99, [10 / 7, -4 / 7, 0, 0, 0], 2],
  [0.6, [1.28395062, -0.66666667, 0.04938272, 0, 0], 1],
])('projects a vector worked by hand with γ = %d', (gamma, expected, passes) => {
  const [projection, out] = [new L1Projection(new Space(5)), new Float64Array(5)];
  projection.project(Float64Array.of(3, -2, 1, 0.5, -0.1), 2, out, { x: out.slice(), gamma });
  expect(worst(out, expected)).toBeLessThan(1e-8);
  expect(projection.passes).toBe(passes);
});

it('agrees with sorting from any earlier level, and gains its share when inexact', () => {
  const projection = new L1Projection(new Space(1000));
  const check = (seed, positive) => {
    const random = new Random(seed);
    const draw = () => new Float64Array(1000).map(() => random.normal());
    const [v, out] = [draw(), draw()];
    const radius = sum(v.map(Math.abs)) * 1.2 * 0.001 ** random.uniform();
    const exact = bySorting(positive ? v.map((value) => Math.max(value, 0)) : v, radius);
    const mine = positive ? new L1Projection(new Space(1000), true) : projection;
    mine.project(v, radius, out);
    expect(worst(out, exact)).toBeLessThan(1e-12);

    const x = bySorting(draw().map(Math.abs), radius);
    mine.level *= 3 * random.uniform();
    mine.project(v, radius, out, { x, gamma: 0.8 });
    expect(sum(out.map(Math.abs))).toBeLessThanOrEqual(radius * (1 + 1e-12));
    const gain = (z) => distance(x, v) - distance(z, v);
    expect(gain(out)).toBeGreaterThanOrEqual(0.8 * gain(exact));
  };
  fc.assert(fc.property(seeds, fc.boolean(), check), { numRuns: 200 });
});

it('keeps phases, and takes a radius of zero', () => {
  const [v, out] = [Float64Array.of(3, 4, 0, 0, 0, 0.5), new Float64Array(6)];
  const projection = new L1Projection(new Space(3, { complex: true }));
  projection.project(v, 4, out);
  expect(worst(out, [2.4, 3.2, 0, 0, 0, 0])).toBeLessThan(1e-14);
  projection.project(v, 0, out);
  expect(out).toEqual(new Float64Array(6));
});
