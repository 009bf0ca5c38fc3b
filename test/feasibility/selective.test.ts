// Thuy and Nghia (2022). The counts are the paper's, or an independent implementation's.
import { expect, it } from 'vitest';
import { dot, grid, relativeError, times } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import * as t from './stepping.js';

const method = 'selective-viscosity';

function control(size) {
  const h = 1 / size;
  const row = t.filled(size, 0).map((_, i) => 4 * h * (1 + h) ** (size - 1 - i));
  const optimum = row.map((_, i) => Math.exp(-i * h) / (2 * Math.sinh(1)));
  const job = {
    ...t.twoSets(t.box(-0.5, 0.5), [row], t.box(2 - 1e-7, 2 + 1e-7)),
    nearest: 0,
    method,
  };
  return { row, optimum, job };
}

it.each([
  [1000, { slope: 10, damping: 1e-8 }, 2.5e-3, [399, 333, 285, 250, 222]],
  [10000, { slope: 1000, damping: 1e-9 }, 5e-4, [1144, 953, 817, 715, 636]],
])(
  'takes the steps of the optimal-control tables, for %i unknowns',
  async (size, rule, error, counts) => {
    const { optimum, job } = control(size);
    const runs = await t.each([0.5, 0.6, 0.7, 0.8, 0.9], async (rho) => {
      const { iteration } = await t.begin({
        ...job,
        options: { ...rule, offset: 1, rho, weights: [1, 1] },
      });
      const u = iteration.solution();
      for (let steps = 1; steps < 1200; steps++) {
        iteration.step();
        let squares = 0;
        for (let i = 0; i < size; i++) squares += (u[i] - optimum[i]) ** 2;
        if (squares < error ** 2) return { steps, error: Math.sqrt(squares) };
      }
      return {};
    });
    t.expectCounts(
      runs.map(({ steps }) => steps),
      counts,
      1,
    );
    const errors = [0.0024952, 0.0024897, 0.0024952, 0.0024861, 0.0024897];
    if (size === 1000)
      expect(
        t.largestError(
          runs.map((it) => it.error),
          errors,
        ),
      ).toBeLessThan(1e-7);
  },
);

it('nears the closed form of the control with its defaults', async () => {
  const { row, job } = control(1000);
  const { x } = await t.stepUntil({ ...job, options: { weights: [1, 1] } }, 1000);
  expect(relativeError(x, t.scale((2 - 1e-7) / dot(row, row), row))).toBeLessThanOrEqual(1.5e-3);
});

function twoOperators(factors) {
  const outputs = factors.flatMap((κ, k) => {
    const operator = grid(3, 6, (i, j) => κ * Math.sin((k + 1) * ((i + 1) * (j + 1) + 1)));
    const shifted = (by) => times(operator, [1, 0, 0.5, 0, 1, 0.25]).map((it) => it + κ * by);
    return [t.box(shifted(-0.1), null), t.box(null, shifted(0.1))].map((set) => ({
      operator,
      set,
    }));
  });
  const inputs = [t.box(0, 1), { type: 'halfspace', normal: -1, offset: -2 }];
  return {
    kind: 'feasibility',
    constraints: [...inputs.map((set) => ({ set })), ...outputs],
    nearest: 0,
    method,
  };
}

it.each([[[1, 1]], [[1e3, 1e-3]]])(
  "nears a QP solver's point with operators scaled by %j",
  async (factors) => {
    const answer = [0.953986, 0.072349, 0.539096, 0, 0.786937, 0.100356];
    const [early, late] = await t.each([1000, 10000], (steps) =>
      t.stepUntil(twoOperators(factors), steps),
    );
    expect(relativeError(early.x, answer)).toBeLessThanOrEqual(1e-2);
    expect(relativeError(late.x, answer)).toBeLessThanOrEqual(1e-3);
  },
);

it('takes the same steps on 1, 2 and 3 ranks', async () => {
  const job = { ...twoOperators([1, 1]), partition: 'sets', maxIter: 300 };
  const { x } = await solveOn([1], job);
  for (const threads of [[2], [2, 1]]) expect((await solveOn(threads, job)).x).toEqual(x);
});

/** Gauss-Legendre nodes on [0, 1], each with the root of its weight. */
function quadrature(count) {
  return t.filled(count, 0).map((_, k) => {
    let [x, slope] = [Math.cos((Math.PI * (k + 0.75)) / (count + 0.5)), 0];
    for (let step = 0; step < 8; step++) {
      let [value, before] = [1, 0];
      for (let n = 1; n <= count; n++)
        [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (1 + x) / 2, root: Math.sqrt(1 / ((1 - x * x) * slope ** 2)) };
  });
}

it.each([
  [{ contraction: 0.99, damping: 0.25 }, 1400, 1700],
  [{ contraction: 0.5 }, 1, 30],
])('solves Example 5.1 in L² with %j', async (rule, least, most) => {
  const nodes = quadrature(32);
  const sampled = (f) => nodes.map(({ at, root }) => root * f(at));
  const planes = t.filled(30, 0).map((_, k) => ({
    set: { type: 'hyperplane', normal: sampled((s) => s ** (k + 2)), offset: 1 / (2 * (k + 5)) },
  }));
  const halves = [7 / 72, 5 / 48, 13 / 120].flatMap((bound, j) =>
    t.filled(50, 0).map((_, k) => ({
      operator: { type: 'diagonal', size: 32, values: 1 / (j + 3) },
      set: { type: 'halfspace', normal: sampled((s) => -((j + 1) * s + k + 1)), offset: -bound },
    })),
  );
  const squares = (list, x, floor) =>
    list.reduce((sum, { operator, set: { normal, offset } }) => {
      const excess = Math.max((operator?.values ?? 1) * dot(normal, x) - offset, floor);
      return sum + excess ** 2 / dot(normal, normal);
    }, 0);
  const met = (x) => (squares(planes, x, -Infinity) / 30 + squares(halves, x, 0) / 50) / 4 < 1e-5;
  const options = { ...rule, offset: 1, rho: 0.75, weights: t.filled(180, 1) };
  const job = { constraints: [...planes, ...halves], nearest: 0, method, options };
  const steps = await t.countUntil(
    { ...job, start: sampled((s) => 1 / (2 * (10 + s))) },
    most,
    met,
  );
  expect(steps).toBeGreaterThanOrEqual(least);
  expect(steps).toBeLessThanOrEqual(most);
});
