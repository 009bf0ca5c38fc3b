// Dong and He (2013). The counts are those of an independent NumPy implementation.
import { expect, it } from 'vitest';
import { times } from '../support/lasso.js';
import * as t from './stepping.js';

const A = [
  [2, -1, 3, 2, 3],
  [1, 2, 5, 2, 1],
  [2, 0, 2, 1, -2],
  [2, -1, 0, -3, 5],
];
const SQUARED_NORM = 59.005765;
const starts = [t.filled(5, 0), [20, 10, 20, 10, 20], [100, 0, 0, 0, 0], t.filled(5, 1)];
const example = (radius = 0.25, κ = 1) =>
  t.twoSets(t.ball(0, radius), t.scale(κ, A), t.box(0.6 * κ, κ));
const proximity = (x, [a, b] = [0.9, 0.1], radius = 0.25) =>
  (a * t.outsideBall(x, 0, radius) ** 2 + b * t.outsideBox(times(A, x), 0.6, 1) ** 2) / 2;
const weights = [0.9, 0.1];
const solved = (x) => proximity(x) < 1e-9;

it.each([
  [1.01, [95, 1245, 1255, 1227]],
  [1.1, [103, 1357, 1367, 1337]],
  [1.2, [113, 1481, 1492, 1459]],
  [1.3, [122, 1605, 1617, 1581]],
  [1.4, [131, 1729, 1742, 1703]],
])("takes Table 1's steps with τ = %f·L", async (tau, counts) => {
  const job = { ...example(), method: 'msfp-gradient', options: { tau, weights } };
  const runs = await t.each(starts, (start) => t.stepUntil({ ...job, start }, 2000, solved));
  t.expectCounts(
    runs.map(({ steps }) => steps),
    counts,
    1,
  );
  const first = [0.181954, -0.018226, 0.161618, 0.000628, 0.043939];
  if (tau === 1.01) expect(t.largestError(runs[0].x, first)).toBeLessThan(1e-5);
});

it('backtracks as printed, and never moves away from a solution', async () => {
  const solution = [0.197183, -0.030986, 0.135211, -0.025352, 0.019718];
  const job = { ...example(), method: 'msfp-backtracking' };
  const descending = (x, before) => {
    expect(proximity(x)).toBeLessThanOrEqual(proximity(before));
    expect(t.distance(x, solution)).toBeLessThanOrEqual(t.distance(before, solution));
    return solved(x);
  };
  const printed = await t.each(starts, async (start) => {
    let projections = 0;
    const project = (z, out) => (
      projections++,
      out.set(z.map((v) => Math.min(Math.max(v, 0.6), 1)))
    );
    const counted = { ...job, ...t.twoSets(t.ball(0, 0.25), A, { project }), start };
    const options = { gamma: 1, eta: 1.1, weights };
    const steps = await t.countUntil({ ...counted, options }, 500, descending);
    return { steps, trials: projections - steps };
  });
  t.expectCounts(
    printed.map(({ steps }) => steps),
    [25, 302, 305, 296],
    0,
    0.05,
  );
  t.expectCounts(
    printed.map(({ trials }) => trials),
    [273, 2406, 2421, 2314],
    0,
    0.05,
  );
  for (const start of starts)
    expect(await t.countUntil({ ...job, start, options: { weights } }, 500, solved)).toBeLessThan(
      500,
    );
});

it.each([1e-3, 1, 1e3])('is blind to a factor of %f in the operator', async (κ) => {
  const reached = (x) => proximity(x, [0.5, 0.5 / SQUARED_NORM]) < 1e-12;
  const counts = (job, most) =>
    t.each(starts, (start) => t.countUntil({ ...example(0.25, κ), ...job, start }, most, reached));
  const fixed = await counts({ method: 'msfp-gradient', options: { tau: 1 } }, 2000);
  t.expectCounts(fixed, [214, 1744, 1728, 1742], 1);
  expect(Math.max(...(await counts({ method: 'msfp-backtracking' }, 700)))).toBeLessThanOrEqual(
    700,
  );
});

it.each([
  ['msfp-gradient', 3000],
  ['msfp-backtracking', 100],
])('%s minimises the proximity where there is no solution', async (method, steps) => {
  const radius = 0.1;
  const job = { ...example(radius), method, options: { weights } };
  const { x } = await t.stepUntil(job, steps);
  expect(Math.abs(proximity(x, weights, radius) - 0.0050555004)).toBeLessThan(1e-9);
  expect(t.largestError(x, [0.142731, -0.020583, 0.101564, -0.021377, 0.026975])).toBeLessThan(
    1e-5,
  );
  expect((await t.solveHere(job)).status).toBe('infeasible');
});

it.each([1, 2, 3])('backtracks in a tenth of the steps on draw %i of Example 14', async (seed) => {
  const { between, list } = t.drawing(seed);
  const B = t.filled(20, 0).map(() => list(20, 0, 1));
  const balls = t.filled(5, 0).map(() => t.ball(list(20, 0, 10), between(40, 50)));
  const boxes = t.filled(5, 0).map(() => t.box(list(20, 20, 30), list(20, 40, 80)));
  const constraints = [
    ...balls.map((set) => ({ set })),
    ...boxes.map((set) => ({ operator: B, set })),
  ];
  const reached = (x) =>
    0.05 *
      (balls.reduce((sum, it) => sum + t.outsideBall(x, it.center, it.radius) ** 2, 0) +
        boxes.reduce((sum, it) => sum + t.outsideBox(times(B, x), it.lower, it.upper) ** 2, 0)) <
    1e-4;
  const count = (method, options) =>
    t.countUntil(
      { constraints, method, options: { ...options, weights: t.filled(10, 0.1) } },
      20000,
      reached,
    );
  const fixed = await count('msfp-gradient', {});
  expect(fixed).toBeLessThan(Infinity);
  expect(await count('msfp-backtracking', { gamma: 1, eta: 1.2 })).toBeLessThanOrEqual(fixed / 10);
});
