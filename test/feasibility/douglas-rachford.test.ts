// Hu, Dong, Tang and Rassias (2022). The counts are those of an independent NumPy implementation.
import { l1Ball } from '@proxfleet/prox';
import { expect, it } from 'vitest';
import { dot, grid, norm, times } from '../support/lasso.js';
import * as t from './stepping.js';

const [CONSTANT, ADAPTIVE] = ['dr-linearized', 'dr-linearized-adaptive'];
const { A, b, planted } = t.sines;
const below = (limit, distances) => (x) => dot(distances(x), distances(x)) / 2 <= limit;

it.each([
  [CONSTANT, [-1.92732, -1.39796]],
  [ADAPTIVE, [-0.9042, -1.1126]],
])('%s takes the step worked out by hand', async (method, next) => {
  const job = { ...t.twoSets(t.ball(0, 1), [[1, 1]], t.point(1)), method, start: [3, 4] };
  expect(t.largestError((await t.stepUntil(job, 1)).x, next)).toBeLessThan(1e-10);
});

it.each([
  [CONSTANT, { beta: 0.41 }, 10, 39.978962],
  [ADAPTIVE, {}, 2, 36.343418],
])('%s solves Example 2', async (method, options, count, length) => {
  const at = (f) => t.filled(101, 0).map((_, i) => f(i / 100));
  const sums = grid(101, 101, (i, j) => (i === 0 || j > i ? 0 : j === 0 || j === i ? 1 : 2) / 200);
  const [c, q] = [at((s) => Math.sin(5 * s ** 3)), at((s) => Math.sin(s / 4))];
  const job = {
    ...t.twoSets({ type: 'hyperplane', normal: c }, sums, {
      type: 'halfspace',
      normal: q,
      offset: 0.2,
    }),
    method,
    options: { ...options, theta: 1.99, rho: 1.99 },
    start: at((s) => 10 * Math.sin(s * s + 2 * s)),
  };
  const met = below(1e-10, (x) => [
    dot(c, x) / norm(c),
    Math.max(dot(q, times(sums, x)) - 0.2, 0) / norm(q),
  ]);
  const { steps, x } = await t.stepUntil(job, 50, met);
  expect(steps).toBe(count);
  expect(Math.abs(norm(x) - length)).toBeLessThan(1e-5);
});

const recovery = (method, κ = 1) => ({
  ...t.twoSets({ type: 'l1-ball', radius: 5 }, t.scale(κ, A), t.point(t.scale(κ, b))),
  method,
});

it.each([
  [CONSTANT, 2000],
  [ADAPTIVE, 2000],
  ['dr-exact', 150],
])('%s recovers a sparse vector', async (method, most) => {
  const [C, inside] = [l1Ball(5), new Float64Array(128)];
  const met = below(1e-12, (x) => {
    C.project(Float64Array.from(x), inside);
    return [t.distance(x, inside), t.distance(times(A, x), b)];
  });
  let rises = 0;
  const { steps, x } = await t.stepUntil(recovery(method), most, (now, before) => {
    rises += Number(t.distance(now, planted) > t.distance(before, planted));
    return met(now);
  });
  expect(steps).toBeLessThanOrEqual(most);
  expect(t.distance(x, planted)).toBeLessThanOrEqual(1e-5);
  if (method !== 'dr-exact') expect(rises).toBe(0);
});

it.each([CONSTANT, ADAPTIVE])('%s takes steps that do not depend on the units', async (method) => {
  const [plain, ...scaled] = await t.each([1, 1e-6, 1e6], (κ) =>
    t.stepUntil(recovery(method, κ), 20),
  );
  for (const { x } of scaled) expect(t.largestError(x, plain.x)).toBeLessThan(1e-12);
});

it.each([{ beta: 0.37 }, {}])('meets relaxed sets with %j', async (options) => {
  const job = { ...t.twoSets({ type: 'l1-ball', radius: 6 }, A, t.ball(b, 0.1)), options };
  const met = below(1e-12, (x) => [
    Math.max(t.l1Norm(x) - 6, 0) / Math.sqrt(128),
    t.outsideBall(times(A, x), b, 0.1),
  ]);
  const { steps, x } = await t.stepUntil({ ...job, method: 'dr-linearized-relaxed' }, 500, met);
  expect(steps).toBeLessThanOrEqual(500);
  expect(t.l1Norm(x)).toBeLessThanOrEqual(6.0001);
  expect(t.distance(times(A, x), b)).toBeLessThanOrEqual(0.1001);
});

function ballAndBox(method, C, B, Q, limit, most) {
  const met = below(limit, (x) => [
    t.outsideBall(x, C.center, C.radius),
    t.outsideBox(times(B, x), Q.lower, Q.upper),
  ]);
  return t.countUntil({ ...t.twoSets(C, B, Q), method, start: 100 }, most, met);
}

it.each([
  [CONSTANT, 40],
  [ADAPTIVE, 40],
  ['dr-exact', 80],
])('%s meets a ball and a box', async (method, most) => {
  const Q = t.box(...[-0.1, 0.1].map((by) => b.map((it) => it + by)));
  expect(await ballAndBox(method, t.ball(planted, 1), A, Q, 1e-12, most)).toBeLessThanOrEqual(most);
});

it.each([CONSTANT, ADAPTIVE])('%s solves Example 1', async (method) => {
  const { list } = t.drawing(3);
  const B = t.filled(200, 0).map(() => list(500, 0, 1));
  const [C, Q] = [t.ball(list(500, 0, 1), 15), t.box(list(200, 10, 20), list(200, 20, 30))];
  expect(await ballAndBox(method, C, B, Q, 1e-5, 500)).toBeLessThanOrEqual(500);
});
