// Seeded random jobs of many shapes, their optima by an independent solver, and changes of units.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Random } from '@proxfleet/core/internal';
import { grid, times } from '../support/lasso.js';

const PYTHON = '/usr/bin/python3';

export const hasCvxopt = () => spawnSync(PYTHON, ['-c', 'import cvxopt']).status === 0;

export function optima(jobs) {
  const script = fileURLToPath(new URL('optimum.py', import.meta.url));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(execFileSync(PYTHON, [script], { input: JSON.stringify(jobs), env }));
}

export const fn = (type, weight = 1, more = {}) => ({ function: { type, weight, ...more } });
export const gradient = (...shape) => ({ operator: { type: 'gradient', shape } });
export const composite = (size, ...terms) => ({ kind: 'composite', size, terms });
export const chain = (count, step, length) => grid(count, length, (k, i) => step * k + i);

/** Noisy data of a piecewise constant signal. `unit` gives each column's scale. */
function data(random, rows, columns, { correlation = 0.5, noise = 0.3, unit = () => 1 } = {}) {
  const units = Array.from({ length: columns }, unit);
  let [entry, level] = [0, 0];
  const operator = grid(rows, columns, (_, j) => {
    entry = correlation * entry + Math.sqrt(1 - correlation ** 2) * random.normal();
    return entry * units[j];
  });
  const x = units.map((scale, j) => (j % 5 ? level : (level = random.integer(3) / 2)) / scale);
  return { operator, target: times(operator, x).map((value) => value + noise * random.normal()) };
}

const squares = (...shape) => ({ ...fn('squared-l2'), ...data(...shape) });
const uneven = (random) => ({ unit: () => 10 ** (4 * random.uniform() - 2) });

/** `rowUnit` and `blockUnit` give the scale of each row and of each block. */
function blocks(random, rows, parts, { rowUnit = () => 1, blockUnit = () => 1 } = {}) {
  const units = Array.from({ length: rows }, rowUnit);
  const target = units.map(() => 0);
  const list = parts.map(([columns, rest]) => {
    const scale = blockUnit();
    const matrix = grid(rows, columns, (i) => units[i] * scale * random.normal());
    const x = matrix[0].map(() => (random.uniform() < 0.4 ? random.uniform() : 0));
    times(matrix, x).forEach((value, i) => (target[i] += value));
    return { matrix, ...rest };
  });
  return { kind: 'multi-block', target, blocks: list };
}

const fiveBlocks = [10, 14, 8, 12, 16].map((size, k) => [size, fn('l1', 1 + k / 4)]);
const box = (lower, upper) => ({ set: { type: 'box', lower, upper } });

export const families = {
  fused: (r) => composite(50, squares(r, 30, 50), fn('l1', 2), { ...fn('l1', 3), ...gradient(50) }),
  correlated: (r) =>
    composite(
      60,
      squares(r, 25, 60, { correlation: 0.999, noise: 0.01 }),
      fn('l1', 0.01),
      fn('total-variation', 0.02),
    ),
  unevenColumns: (r) =>
    composite(30, squares(r, 60, 30, uneven(r)), fn('l1'), { ...fn('l1'), ...gradient(30) }),
  overlapping: (r) =>
    composite(45, squares(r, 30, 45), fn('group', 4, { groups: chain(8, 5, 10) })),
  image: (r) =>
    composite(
      42,
      squares(r, 25, 42),
      { ...fn('isotropic', 0.5, { components: 2 }), ...gradient(7, 6) },
      box(0, 1),
    ),
  robust: (r) =>
    composite(20, { ...fn('l1'), ...data(r, 50, 20) }, { ...fn('l1', 0.5), ...gradient(20) }),
  huber: (r) =>
    composite(
      20,
      { ...fn('huber', 2, { delta: 0.2 }), ...data(r, 40, 20) },
      { set: { type: 'simplex', total: 6 } },
    ),
  noiseBall: (r) =>
    composite(50, fn('l1'), { ...data(r, 25, 50), set: { type: 'ball', radius: 1.5 } }),
  rootLasso: (r) =>
    composite(
      40,
      { ...fn('l2'), ...data(r, 30, 40) },
      { set: { type: 'l1-ball', center: 0.1, radius: 5 } },
      { set: { type: 'halfspace', normal: Array(40).fill(1), offset: 2 } },
    ),
  fiveBlocks: (r) => blocks(r, 20, fiveBlocks),
  unevenBlocks: (r) =>
    blocks(r, 20, fiveBlocks, {
      rowUnit: () => 10 ** (4 * r.uniform() - 2),
      blockUnit: () => 10 ** (3 * r.uniform() - 1.5),
    }),
  mixedBlocks: (r) =>
    blocks(r, 18, [
      [12, { ...fn('l1'), ...box(-0.2, 1) }],
      [9, { ...fn('squared-l2', 3), ...box(0) }],
      [10, { ...fn('l1', 0.7), ...gradient(10) }],
      [6, { ...fn('l2', 2), set: { type: 'ball', center: 0.5, radius: 3 } }],
    ]),
};

export const draw = (name, seed) => families[name](new Random(7919 * seed));

/**
 * The same problem with its matrices times `a`, its x times `x`, and its objective times (a·x)²,
 * as if the data had been measured in other units.
 */
export function inUnits(job, a, x) {
  const scale = (value, factor) =>
    Array.isArray(value) ? value.map((it) => scale(it, factor)) : value * factor;
  const convert = (term) => {
    const stored = Array.isArray(term.operator);
    const unit = stored ? a * x : x;
    const copy = structuredClone(term);
    const multiply = (object, keys, factor) => {
      for (const key of keys)
        if (object?.[key] !== undefined) object[key] = scale(object[key], factor);
    };
    const degree = ['squared-l2', 'huber'].includes(term.function?.type) ? 2 : 1;
    multiply(copy, stored ? ['operator'] : ['matrix'], a);
    multiply(copy, ['target'], unit);
    multiply(copy.function, ['delta'], unit);
    multiply(copy.function, ['weight'], (a * x) ** 2 / unit ** degree);
    multiply(copy.set, ['lower', 'upper', 'center', 'radius', 'total', 'offset'], unit);
    return copy;
  };
  if (job.kind === 'composite') return { ...job, terms: job.terms.map(convert) };
  return { ...job, target: scale(job.target, a * x), blocks: job.blocks.map(convert) };
}
