// Thuy and Nghia's ball-relaxed CQ. The counts are the paper's, or an independent implementation's.
import { Space } from '@proxfleet/collectives/internal';
import { expect, it } from 'vitest';
import { relaxationOf } from '../../packages/solvers/dist/feasibility/parts/relaxation.js';
import { dot, grid, norm, relativeError, times } from '../support/lasso.js';
import * as t from './stepping.js';

const method = 'ball-cq';

it('relaxes a set to the ball worked out by hand', () => {
  const set = {
    level: t.level(
      () => 3,
      () => [2, 4],
      2,
    ),
  };
  const relaxed = relaxationOf({ set, space: new Space(2) }, { relax: 'curved', round: true });
  const excess = new Float64Array(2);
  relaxed.freeze(Float64Array.of(1, 1));
  relaxed.excess(Float64Array.of(3, 3), excess);
  expect(t.largestError([...excess], [2.15147186, 2.86862915])).toBeLessThan(1e-8);
});

/** The printed method, whose point before the start is half of it. */
function printed(constraints, start, options, most, reached) {
  const rule = { reach: 1, outputsFirst: false, weights: constraints.map(() => 1), ...options };
  const memory = {
    previous: t.whole(t.scale(0.5, start)),
    normal: t.whole(t.scale(0, start)),
    depth: 0,
  };
  const job = { constraints, method, nearest: 0, options: rule };
  return t.stepUntil(job, most, reached, { x: t.whole(start), method: memory });
}

it("takes the steps of Example 5.1's tables", async () => {
  const [r2, r3] = [Math.SQRT2, Math.sqrt(3)];
  const [first, second] = [
    [1, 0],
    [0, 1],
  ];
  const constraints = [
    { set: t.ball([1, 1], 1) },
    { operator: [first, first, [0, r2]], set: t.ball([2, 2, r2], r2) },
    { operator: [[r3, 0], second, second, second], set: t.ball([r3, 2, 2, 2], r3) },
    { operator: [second, second, [2, 0], second, second], set: t.ball([2, 2, 4, 2, 2], 2 * r2) },
  ];
  const run = (start, halfspaces = 'none') =>
    printed(
      constraints,
      start,
      { rho: 1.99, damping: 1e-7, contraction: 0.95, halfspaces },
      700,
      (x) => t.distance(x, 1) <= 1e-4,
    );
  const starts = [[-15, -20], [0, 0], [5, 5], [0.5, 0.5], [1.8, 0.8], t.filled(2, 1 - r2 / 2)];
  const runs = await t.each(starts, (start) => run(start));
  t.expectCounts(
    runs.map(({ steps }) => steps),
    [44, 74, 588, 48, 481, 14],
    1,
  );
  expect(t.largestError(runs[2].x, [0.9999171, 0.999982])).toBeLessThan(1e-6);
  const flat = await t.each(['outputs', 'input'], (halfspaces) => run([0, 0], halfspaces));
  t.expectCounts(
    flat.map(({ steps }) => steps),
    [15, 18],
    1,
  );
});

const ellipsoid = (size, center = 0) => ({
  type: 'ellipsoid',
  center,
  weights: t.filled(size, 0).map((_, i) => 10 ** (i / (size - 1))),
});

it.each([
  [1, 110, 170],
  [1.9, 60, 100],
])('takes about the steps of Table 3 with ρ = %f', async (rho, least, most) => {
  const { list } = t.drawing(2);
  const outputs = t.filled(10, 0).map((_, j) => {
    const rows = 100 * (j + 2);
    const values = Float64Array.from(list(100 * rows, 0, 5));
    return { operator: { layout: 'row-major', rows, columns: 100, values }, set: ellipsoid(rows) };
  });
  const options = { rho, damping: 1e-5, contraction: 0.1 };
  const still = (x, before) => t.distance(x, before) <= 1e-6;
  const { steps, x } = await printed(
    [{ set: ellipsoid(100) }, ...outputs],
    t.filled(100, 1),
    options,
    most,
    still,
  );
  expect(steps).toBeGreaterThanOrEqual(least);
  expect(steps).toBeLessThanOrEqual(most);
  expect(norm(x)).toBeLessThanOrEqual(2e-4);
});

it('meets an elastic-net bound with its defaults, whatever the units', async () => {
  const { A, b } = t.sines;
  const net = t.level(
    (x) => 0.5 * t.l1Norm(x) + 0.5 * dot(x, x) - 8,
    (x) => x.map((v) => 0.5 * Math.sign(v) + v),
    1,
  );
  const met = (x) => relativeError(times(A, x), b) <= 1e-6 && net.value(x) <= 8e-6;
  const [plain, ...scaled] = await t.each([1, 1e-4, 1e4], (κ) =>
    t.countUntil(
      { ...t.twoSets(net, t.scale(κ, A), t.point(t.scale(κ, b))), method, start: 1 },
      400,
      met,
    ),
  );
  expect(plain).toBeLessThanOrEqual(400);
  t.expectCounts(scaled, [plain, plain], 2);
});

const outputs = [1, 2, 3].map((j) => {
  const operator = grid(10 * (j + 1), 10, (p, q) => Math.sin((p + 1) * (q + 1) ** 2 + j) / 4);
  return { operator, set: ellipsoid(operator.length, times(operator, t.filled(10, 1))) };
});
const leastNorm = { constraints: [{ set: ellipsoid(10, 1) }, ...outputs], nearest: 0 };
// From a cone solver.
const answer = [
  0.89857, 0.84172, 0.88103, 0.85856, 0.8658, 0.82626, 0.86132, 0.92737, 0.83033, 0.83677,
];

it.each(['none', 'outputs', 'input'])(
  'nears the least solution with half-spaces for %s',
  async (halfspaces) => {
    const { x } = await t.stepUntil(
      { ...leastNorm, method, options: { reach: 1, halfspaces } },
      5000,
    );
    expect(relativeError(x, answer)).toBeLessThanOrEqual(5e-4);
  },
);

it.each([
  ['auto', 1e-5],
  ['ball-cq', 2e-3],
  ['selective-viscosity', 2e-3],
])('%s certifies the least solution only when it is near it', async (id, error) => {
  const { status, x } = await t.solveHere({ ...leastNorm, method: id, start: 1 });
  expect(status).toBe('converged');
  expect(relativeError(x, answer)).toBeLessThan(error);
});
