// The problems of Du, Lin and Ruszczyński (2016). Optima are from cvxopt and reweighted least squares.
import { gradient } from '@proxfleet/operators';
import { groupNorms, l1, squaredL2 } from '@proxfleet/prox/internal';
import { expect, it } from 'vitest';
import { grid, relativeError, transposeTimes } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { chain, composite, fn, gradient as differences } from './families.js';
import * as by from './stepping.js';

const { term, begin, asOperator, stepsUntil, within } = by;

const A = by.uniform(60, 100);
const b = by.observe(A, by.tenfold([0, 1, 0, 0, -2, 0, 0, 0, 1.5, 0]), 0.1);
const [LAMBDA, OPTIMUM] = [2.69826119772, 133.268255311];
const job = {
  ...composite(100, { ...fn('squared-l2'), operator: A, target: b }, fn('l1', LAMBDA), {
    ...fn('l1', LAMBDA),
    ...differences(100),
  }),
  method: 'slin',
};

function fused(p, q) {
  const matrix = asOperator(grid(60, 100, (i, j) => p * A[i][j]));
  const weight = l1(LAMBDA * p * q);
  const data = term(
    squaredL2(),
    matrix,
    b.map((value) => q * value),
  );
  return begin('slin', [100], [data, term(weight, 100), term(weight, gradient([100]))]);
}

it('solves the fused lasso in 200 steps that never rise, in any units', () => {
  const objectives = [];
  const steps = stepsUntil(fused(1, 1), 200, (run) => {
    objectives.push(run.assess().objective);
    return within(OPTIMUM, 1e-6)(run);
  });
  expect(steps).toBeLessThanOrEqual(200);
  objectives.slice(1).forEach((value, k) => expect(value / objectives[k]).toBeLessThan(1 + 1e-14));
  const rescaled = stepsUntil(fused(1e3, 1e-2), 200, within(OPTIMUM * 1e-4, 1e-6));
  expect(Math.abs(rescaled - steps)).toBeLessThanOrEqual(10);
});

it.each([
  { partition: 'columns' },
  { partition: 'rows' },
  { partition: 'rows', options: { loss: 'cg' } },
  { partition: 'columns', options: { loss: 'cg' } },
])('is within 1e-8 of the optimum at its default stop with %j', async (settings) => {
  const result = await solveOn([2], { ...job, ...settings });
  expect(result.status).toBe('converged');
  expect(Math.abs(result.objective / OPTIMUM - 1)).toBeLessThan(1e-8);
});

function chained(K, weights) {
  const n = 90 * K + 10;
  const matrix = by.uniform(200, n);
  const planted = matrix[0].map((_, i) => (-1) ** (i + 1) * Math.exp(-i / 100));
  const target = by.observe(matrix, planted, 1);
  const groups = chain(K, 90, 100);
  const pulls = transposeTimes(matrix, target);
  const [c, weight] = weights(
    Math.max(...groups.map((g) => Math.hypot(...g.map((j) => pulls[j])))),
  );
  const colours = groupNorms(
    n,
    groups.map((indices) => ({ indices, weight })),
  );
  const data = term(squaredL2(c), asOperator(matrix), target);
  return begin('slin', [n], [data, ...colours.map((f) => term(f, n))]);
}

it('solves weak chained groups in 300 steps, and strong ones roughly in 800', () => {
  const weak = chained(5, () => [5 / 25, 1 / 5]);
  expect(stepsUntil(weak, 300, within(1.98460817405, 1e-6))).toBeLessThanOrEqual(300);
  const strong = chained(20, (largest) => [1, 0.2 * largest]);
  expect(stepsUntil(strong, 800, within(724.72987, 1e-4))).toBeLessThanOrEqual(800);
});

it('matches one rank by columns, at one round a step', async () => {
  const run = (threads, maxIter) => solveOn(threads, { ...job, tol: 0, maxIter });
  const [serial, early, late] = [
    await run([1], 106),
    await run([2, 2], 40),
    await run([2, 2], 106),
  ];
  expect(relativeError(late.x, serial.x)).toBeLessThan(1e-9);
  expect(late).toMatchObject({ partition: 'columns', rounds: early.rounds + 66 });
});

it('gets within 1e-6 in 250 rounds by rows with conjugate gradients', async () => {
  const options = { loss: 'cg', adapt: false };
  const result = await solveOn([2], { ...job, partition: 'rows', options, maxIter: 130 });
  expect(result.objective / OPTIMUM - 1).toBeLessThan(1e-6);
  expect(result.rounds).toBeLessThanOrEqual(250);
});
