// Li and Zhang (2021). The counts are those of an independent NumPy implementation.
import { expect, it } from 'vitest';
import { times } from '../support/lasso.js';
import * as t from './stepping.js';

const A = [
  [2, -1, 3],
  [4, 2, 5],
  [2, 0, 2],
];
const inputs = [
  t.level(
    ([a, b, c]) => a + b * b + 2 * c,
    ([, b]) => [1, 2 * b, 2],
  ),
  t.level(
    ([a, b, c]) => (a * a) / 16 + (b * b) / 9 + (c * c) / 4 - 1,
    ([a, b, c]) => [a / 8, (2 * b) / 9, c / 2],
  ),
];
const outputs = [
  t.level(
    ([a, b, c]) => a * a + b - c,
    ([a]) => [2 * a, 1, -1],
  ),
  t.level(
    ([a, b]) => (a * a + b * b) / 4 - 1,
    ([a, b]) => [a / 2, b / 2, 0],
  ),
];
const constraints = [
  ...inputs.map((set) => ({ set })),
  ...outputs.map((set) => ({ operator: A, set })),
];
const starts = [
  [0.1, 0.1, 0.1],
  [-0.4, 0.555, 0.888],
  [1, 2, 3],
  [0.123, 0.745, 0.789],
];
const met = (x) =>
  inputs.every((it) => it.value(x) <= 1e-6) && outputs.every((it) => it.value(times(A, x)) <= 1e-6);

const [ADAPTIVE, ARMIJO] = ['relaxed-cq-adaptive', 'relaxed-cq-armijo'];
const printed = { capped: false, weights: [1, 1, 0.5, 0.5] };

it.each([
  [ADAPTIVE, {}, [0.02476606, 0.07547663, -0.01493069]],
  [ARMIJO, { gamma: 1 }, [0.03849206, 0.08769841, -0.02301587]],
])('%s takes the first step worked out by hand', async (method, options, next) => {
  const job = { constraints, method, options: { ...printed, ...options }, start: starts[0] };
  expect(t.largestError((await t.stepUntil(job, 1)).x, next)).toBeLessThan(1e-7);
});

it.each([
  [ARMIJO, { ...printed, gamma: 1, inertia: 0 }, [52, 51, 5, 51]],
  [ARMIJO, { ...printed, gamma: 1, inertia: 0.25 }, [29, 40, 45, 32]],
  [ADAPTIVE, { ...printed, rho: 0.1, inertia: 0 }, [238, 259, 5, 260]],
  [ADAPTIVE, { ...printed, rho: 0.1, inertia: 0.25 }, [162, 202, 222, 184]],
  [ADAPTIVE, {}, [2, 5, 12, 4]],
  [ARMIJO, {}, [3, 12, 22, 12]],
])('%s with %j solves Example 1 in the known steps', async (method, options, counts) => {
  const found = await t.each(starts, (start) =>
    t.countUntil({ constraints, method, options, start }, 400, met),
  );
  t.expectCounts(found, counts, 2, 0.1);
});

function recovery(method, options, κ = 1) {
  const { normal, between } = t.drawing(1);
  const B = t.scale(κ, normal(120, 512));
  const planted = t.filled(512, 0).map((_, j) => (j % 35 === 0 ? between(-2, 2) : 0));
  const job = t.twoSets(
    { type: 'l1-ball', radius: t.l1Norm(planted) },
    B,
    t.point(times(B, planted)),
  );
  return t.countUntil({ ...job, method, options }, 10000, (x) => t.distance(x, planted) < 1e-4);
}

it('saves a quarter of the steps of a sparse recovery by an inertia of a quarter', async () => {
  const [none, some] = await t.each([0, 0.25], (inertia) =>
    recovery(ADAPTIVE, { inertia, capped: false }),
  );
  expect(some / none).toBeGreaterThan(0.65);
  expect(some / none).toBeLessThan(0.85);
});

it('recovers with its defaults, in steps that do not depend on the units', async () => {
  expect(await recovery(ARMIJO, {})).toBeLessThan(Infinity);
  const [plain, ...scaled] = await t.each([1, 1e-3, 1e3], (κ) => recovery(ADAPTIVE, {}, κ));
  expect(plain).toBeLessThan(Infinity);
  t.expectCounts(scaled, [plain, plain], 0, 0.02);
});

it.each([ADAPTIVE, ARMIJO])(
  '%s ends lower on the function that it superiorizes',
  async (method) => {
    const steps = t.filled(128, 0).map((_, j) => (j > 40 && j < 90 ? 1 : 0));
    const job = { ...t.twoSets(t.box(-1, 2), t.sines.A, t.point(times(t.sines.A, steps))), method };
    const superiorize = { function: { type: 'l1' }, operator: { type: 'gradient', shape: [128] } };
    const [plain, steered] = await t.each([job, { ...job, superiorize }], t.solveHere);
    const variation = ({ x }) => t.l1Norm(x.slice(1).map((value, j) => value - x[j]));
    expect([plain.status, steered.status]).toEqual(['converged', 'converged']);
    // No solution varies less than the planted one, whose two jumps are all that it has.
    expect(variation(plain)).toBeGreaterThan(20);
    expect(variation(steered)).toBeLessThan(2.2);
  },
);
