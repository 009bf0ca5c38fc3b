// `converged` at default settings must mean that the objective is right, in any units.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { dot, grid, times, transposeTimes } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile, need } from '../support/requirements.js';
import { composite, draw, families, fn, hasCvxopt, inUnits, optima } from './families.js';

const SEED = Number(process.env.PROXFLEET_TEST_SEED ?? 1) % 1000;
const UNITS = [
  [1, 1],
  [1e6, 1],
  [1e-6, 1],
  [1, 1e6],
  [1, 1e-6],
];
const NAMES = Object.keys(families);

function expectOptimal({ status, objective }, optimum, error = 2e-6) {
  expect(status).toBe('converged');
  expect(Math.abs(objective / optimum - 1)).toBeLessThan(error);
}

describe('against cvxopt', () => {
  const present = hasCvxopt();
  let known;

  it.for(NAMES)('auto solves a random %s problem in five units', async (name, context) => {
    need(context, present, 'cvxopt');
    known ??= optima(NAMES.map((family) => draw(family, SEED)));
    for (const [a, x] of UNITS) {
      const result = await solveOn([1], inUnits(draw(name, SEED), a, x));
      expectOptimal(result, known[NAMES.indexOf(name)] * (a * x) ** 2);
    }
  });

  it('fits a fused lasso to near-infrared spectra in three units', async (context) => {
    need(context, present, 'cvxopt');
    const lines = readFileSync(dataFile(context, 'csv/gasoline.csv'), 'utf8').trim().split('\n');
    const table = lines.slice(1).map((line) => line.split(',').slice(1).map(Number));
    const means = transposeTimes(table, Array(60).fill(1 / 60));
    const A = grid(60, 401, (i, j) => table[i][j + 1] - means[j + 1]);
    const b = table.map(([octane]) => octane - means[0]);
    const λ = 0.01 * Math.max(...transposeTimes(A, b).map(Math.abs));
    const data = { ...fn('squared-l2'), operator: A, target: b };
    const differences = { ...fn('l1', λ), operator: { type: 'gradient', shape: [401] } };
    const job = composite(401, data, fn('l1', λ), differences);
    const [optimum] = optima([job]);
    for (const scale of [1, 1e6, 1e-6]) {
      const scaled = inUnits(job, scale, 1);
      const { operator: matrix, target } = scaled.terms[0];
      const lambda = λ * scale ** 2;
      const fit = { kind: 'regression', matrix, target, lambda, penalty: { type: 'fused' } };
      for (const form of [scaled, fit])
        expectOptimal(await solveOn([1], form), optimum * scale ** 2);
    }
  });
});

describe.each(['auto', 'pdfp-dual-data', 'slin'])('%s', (method) => {
  const lasso = (operator, target, weight) => ({
    ...composite(operator[0].length, { ...fn('squared-l2'), operator, target }, fn('l1', weight)),
    method,
  });

  it('is not content with a point that merely fits', async () => {
    const result = await solveOn([1], { ...lasso([[1, 2]], [2], 1e-8), start: [2, 0] });
    expectOptimal(result, 1e-8);
    expect(result.x[1]).toBeCloseTo(1, 5);
  });

  it('finds the coefficient of a tiny column', async () => {
    const result = await solveOn(
      [1],
      lasso(
        [
          [1, 1e-9],
          [1, -1e-9],
          [1, 0],
        ],
        [2, 0, 4],
        0,
      ),
    );
    expectOptimal(result, 3);
  });

  it('converges to an optimum of zero', async () => {
    const A = draw('robust', 1).terms[0].operator;
    const exact = await solveOn([1], lasso(A, times(A, A[0]), 0));
    expect(exact.status).toBe('converged');
    expect(exact.objective).toBeLessThan(1e-17 * dot(A[0], A[0]) * 1e3);
    expect(await solveOn([1], lasso(A, 0, 1))).toMatchObject({
      status: 'converged',
      iterations: 0,
    });
  });
});

it.each([1e-30, 1e-12, 1e12, 1e30])('is not fooled by a fixed step of %d', async (step) => {
  for (const [name, method] of [
    ['fused', 'pdfp-gradient'],
    ['fused', 'pdfp-dual-data'],
    ['fiveBlocks', 'auto'],
  ]) {
    const options = { step, adapt: false };
    const result = await solveOn([1], { ...draw(name, 1), method, options, maxIter: 400 });
    expect(['iteration-limit', 'diverged']).toContain(result.status);
    expect(result.certificate.value).toBeGreaterThan(1e-3);
    expect(result.x.every(Number.isFinite)).toBe(true);
  }
});

describe('constraints that cannot be met', () => {
  const unit = { type: 'box', lower: 0, upper: 1 };

  it.each([1e-6, 1, 1e6])('gives the distances at scale %d', async (scale) => {
    const terms = [{ set: unit }, { operator: [[2]], set: { type: 'box', lower: 4, upper: 6 } }];
    const result = await solveOn([1], inUnits(composite(1, ...terms), 1, scale));
    expect(result).toMatchObject({ status: 'infeasible', x: Float64Array.of(scale) });
    expect(result.distances.map(({ distance }) => distance / scale)).toEqual([0, 2]);
  });

  it.each(['pdfp-constrained-prox', 'pdfp-constrained', 'pdfp-dual-constraint'])(
    '%s calls an overdetermined coupling infeasible, even by 1e-4',
    async (method) => {
      const { blocks, target } = draw('fiveBlocks', 2);
      const repeated = blocks.map((it) => ({ ...it, matrix: [...it.matrix, it.matrix[0]] }));
      for (const miss of [1, 1e-4].map((share) => share * Math.hypot(...target))) {
        const job = {
          kind: 'multi-block',
          blocks: repeated,
          target: [...target, target[0] + miss],
        };
        const result = await solveOn([2], { ...job, method });
        expect(result.status).toBe('infeasible');
        expect(result.distances[0].distance / miss).toBeCloseTo(Math.SQRT1_2, 4);
      }
    },
  );

  it('keeps the point that violates least, not the one with the lowest objective', async () => {
    const result = await solveOn([1], { ...draw('fiveBlocks', 1), maxIter: 120 });
    expect(result.status).toBe('iteration-limit');
    expect(result.distances[0].distance).toBeLessThan(
      0.02 * Math.hypot(...draw('fiveBlocks', 1).target),
    );
  });
});
