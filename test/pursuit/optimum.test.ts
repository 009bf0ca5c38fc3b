// Every method against independent solvers, and against planted signals in any units.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { complexOperator, matrixOperator } from '@proxfleet/operators/internal';
import { describeMethods } from '@proxfleet/solvers';
import { describe, expect, it } from 'vitest';
import { gaussian, generator, measure, times } from '../../tools/bench/pursuit/instances.js';
import { recover } from '../../tools/bench/pursuit/recover.js';
import { composite, fn, hasCvxopt, optima } from '../splitting/families.js';
import { grid, nonzeros, norm, relativeError, stored } from '../support/lasso.js';
import { need, python } from '../support/requirements.js';

const ids = describeMethods()
  .filter(({ kinds }) => kinds.includes('basis-pursuit'))
  .map(({ id }) => id);
const misfit = ({ operator, target }, x) => norm(times(operator, x).map((v, i) => v - target[i]));

const random = generator(1);
const normal = (rows, columns, unit = () => 1) =>
  grid(rows, columns, (i, j) => unit(i, j) * random.normal());
const repeated = (A) => [...A, A[0], A[1].map((value, j) => value - 2 * A[2][j])];
const phases = normal(1, 20)[0];

const matrices = {
  gaussian: normal(20, 50),
  'uneven columns': normal(20, 50, (_, j) => 10 ** ((j % 5) - 2)),
  'uneven rows': normal(20, 50, (i) => 10 ** ((i % 5) - 2)),
  'dependent rows': repeated(normal(18, 50)),
  'coherent columns': grid(20, 100, (i, j) => Math.cos((phases[i] * (j + 1)) / 3)),
  tall: normal(40, 15),
  sparse: normal(20, 50, () => Number(random.uniform() < 0.2)),
};

/** The same problem over real and imaginary parts, where a modulus is a group's norm over √2. */
function realForm(R, I) {
  const rows = R.flatMap((row, i) => [
    row.flatMap((re, j) => [re, -I[i][j]]),
    row.flatMap((re, j) => [I[i][j], re]),
  ]);
  const groups = grid(R[0].length, 2, (j, part) => 2 * j + part);
  return { rows, penalty: fn('group', Math.SQRT1_2, { groups }) };
}

function problems() {
  const operatorOf = (A) => matrixOperator(stored(A, A === matrices.sparse ? 'csc' : 'row-major'));
  const parts = [normal(12, 30), normal(12, 30)];
  const systems = [
    ...Object.entries(matrices).map(([name, rows]) => ({ name, rows, operator: operatorOf(rows) })),
    { name: 'complex', ...realForm(...parts), operator: complexOperator(...parts.map(operatorOf)) },
  ];
  // Twelve nonzeros are too many to recover, so most solutions have as many as there are rows.
  return systems.flatMap((system) =>
    [0, 0.01].map((σ) => ({ ...system, ...measure(system.operator, 12, random, { σ }) })),
  );
}

function expectOptima(all, expected) {
  all.forEach((problem, k) => {
    const { name, noise, target } = problem;
    // The reweighted ℓ1 methods are dr-ipm on this penalty.
    for (const method of ['dr-ipm', 'irls', 'cg-irls', 'ippp', 'fippp']) {
      const { status, objective, x } = recover(problem, { method });
      const place = `${method} on ${name} with noise ${noise}`;
      expect(status, place).toBe('converged');
      expect(Math.abs(objective / expected[k] - 1), place).toBeLessThan(1.01e-6);
      expect(misfit(problem, x) - noise, place).toBeLessThanOrEqual(1e-6 * (noise || norm(target)));
    }
  });
}

const all = problems();
const isLinear = ({ noise, penalty }) => noise === 0 && !penalty;

it('reaches the optimum of the linear program', (context) => {
  const linear = all.filter(isLinear);
  const script = fileURLToPath(new URL('linear-program.py', import.meta.url));
  const input = JSON.stringify(linear.map(({ rows, target }) => [rows, [...target]]));
  expectOptima(linear, JSON.parse(execFileSync(python(context, 'scipy'), [script], { input })));
});

it('reaches the optimum of a cone solver with noise or complex data', (context) => {
  need(context, hasCvxopt(), 'cvxopt');
  const conic = all.filter((problem) => !isLinear(problem));
  const jobs = conic.map(({ rows, penalty = fn('l1'), target: [...b], noise }) => {
    const set = noise ? { type: 'ball', radius: noise } : { type: 'point', value: 0 };
    return composite(rows[0].length, penalty, { operator: rows, target: b, set });
  });
  expectOptima(conic, optima(jobs));
});

const OWN_PENALTY = { 'dr-ipm': 'l1', 'pcm-log': 'log', 'pcm-scad': 'scad', 'pla-scad': 'scad' };

describe.each(ids)('%s', (method) => {
  const penalties = [...new Set(['l1', OWN_PENALTY[method] ?? 'lp'])];

  it.each(penalties)('recovers 8 of 256 from 100 measurements with %s, in any units', (type) => {
    const { matrix, truth } = gaussian(100, 256, 8);
    for (const [forA, forX] of [
      [1, 1],
      [1e4, 1],
      [1e-4, 1],
      [1, 1e6],
      [1e4, 1e-8],
    ]) {
      const operator = matrixOperator({ ...matrix, values: matrix.values.map((a) => forA * a) });
      const signal = truth.map((x) => forX * x);
      const instance = { operator, target: times(operator, signal) };
      const { status, x } = recover(instance, { method, penalty: { type } });
      expect(status).toBe('converged');
      expect(relativeError(x, signal)).toBeLessThan(1e-9);
      expect(nonzeros(x)).toBe(8);
    }
  });
});

// The slopes are written out anew here. With one multiplier ν ≥ 0, ν·Aᵀ(b − Ax) must match them.
it.each([
  ['fippp', 'lp', (t) => 0.5 / Math.sqrt(t), Math.sqrt],
  ['cg-irls', 'lp', (t) => 0.5 / Math.sqrt(t), Math.sqrt],
  ['pcm-log', 'lp', (t) => 0.5 / Math.sqrt(t), Math.sqrt],
  ['pcm-log', 'log', (t) => 1 / (0.5 + t), (t) => Math.log(1 + t / 0.5)],
  [
    'pla-scad',
    'scad',
    (t) => (t <= 0.5 ? 0.5 : Math.max(1.85 - t, 0) / 2.7),
    (t) => (t <= 0.5 ? 0.5 * t : t >= 1.85 ? 0.5875 : (3.7 * t - t * t - 0.25) / 5.4),
  ],
])('%s ends at a stationary point of %s under noise', (method, type, slope, value) => {
  const instance = gaussian(30, 80, 14, { σ: 0.01 });
  const { operator, target, noise } = instance;
  const lambda = type === 'lp' ? undefined : 0.5;
  const { status, objective, x } = recover(instance, { method, penalty: { type }, lambda });
  expect(status).toBe('converged');
  expect(objective).toBeCloseTo(
    x.reduce((sum, it) => sum + value(Math.abs(it)), 0),
    10,
  );
  expect(misfit(instance, x) / noise).toBeCloseTo(1, 6);
  const g = new Float64Array(80);
  operator.applyAdjoint(
    times(operator, x).map((image, i) => target[i] - image),
    g,
  );
  const slopes = x.map((it) => (it === 0 ? 0 : Math.sign(it) * slope(Math.abs(it))));
  const ν = norm(slopes) / norm(g.filter((_, j) => x[j] !== 0));
  x.forEach((it, j) => {
    if (it === 0) expect(ν * Math.abs(g[j])).toBeLessThanOrEqual(1.00001 * slope(0));
    else expect(ν * g[j]).toBeCloseTo(slopes[j], 4);
  });
});
