// The examples of Chen, Huang and Zhang (2016). Expected values are from NumPy, cvxopt and scikit-learn.
import { expand } from '@proxfleet/collectives/internal';
import * as ops from '@proxfleet/operators/internal';
import { box, indicator, isotropic, l1, point, squaredL2 } from '@proxfleet/prox/internal';
import { describe, expect, it } from 'vitest';
import { phantom } from '../../tools/bench/tomography/phantom.js';
import { grid, norm, relativeError, spikes, times } from '../support/lasso.js';
import { solveOn, stopOn } from '../support/nodes.js';
import { draw } from './families.js';
import * as by from './stepping.js';

const { term, begin, asOperator } = by;
const coupling = (A, a?) => term(indicator(point(0)), asOperator(A), a);
const scaledRows = (A, factor) => A.map((row) => row.map((value) => value * factor));

describe('the examples on which three-block ADMM diverges', () => {
  const A = [
    [1, 1, 1],
    [1, 1, 2],
    [1, 2, 2],
  ];
  const wider = A.map((row) => [1, ...row]);
  it.each([
    [[3], [coupling(A)], 1 / 18, 1, 2.1923e-1, 3.3173e-5],
    [[3], [coupling(A), term(squaredL2(0.1), 3)], 1 / 18, 10, 3.3185e-3, 8.1344e-11],
    [[1, 3], [coupling(wider), term(squaredL2(), 1)], 1 / 21, 1, 1.5559e-1, 3.0834e-8],
  ])('example %# follows the reference iterates', (blocks, terms, λ, γ, early, late) => {
    const filled = (length, value) => ({ length, values: new Float64Array(length).fill(value) });
    const saved = { x: filled(terms[0].operator.columns, 1), y: filled(3, λ / γ), course: { γ } };
    const run = begin('pdfp-constrained', blocks, terms, { adapt: false, dualStep: λ }, saved);
    for (const [steps, expected] of [
      [100, early],
      [1900, late],
    ]) {
      by.advance(run, steps);
      expect(norm(run.solution()) / expected).toBeCloseTo(1, 2);
    }
  });
});

describe.each([
  ['pdfp', {}],
  ['pdfp-gradient', {}],
  ['pdfp-dual-constraint', {}],
  ['pdfp-dual-data', {}],
  ...[1, 4, 10].map((blocks) => ['pdfp-block-implicit', { blocks }]),
])('%s %j', (id, options) => {
  const A = by.uniform(40, 60);
  const a = by.observe(A, by.tenfold([0, 1, 0.3, 0, 0.8, 0]), 0.1);
  it.each([
    [1, 1],
    [1e3, 10],
  ])('solves box-constrained TV with A×%d, a×%d in 500 passes', (p, q) => {
    const terms = [
      term(squaredL2(), asOperator(scaledRows(A, p)), scaledRows([a], q)[0]),
      term(l1(0.5 * p * q), ops.gradient([60])),
      term(indicator(box(0, q / p)), 60),
    ];
    const run = begin(id, [60], terms, options);
    const solved = (it) =>
      by.within(1.85778566684 * q * q, 1e-6)(it) && it.assess().violation <= 1e-6;
    expect(by.stepsUntil(run, 500, solved)).toBeLessThanOrEqual(500);
  });
});

describe('constrained forms', () => {
  const A = by.uniform(40, 120);
  const entries = [0, 1, 2, 3, 4, 5].map((i) => [20 * i + 3, (-1) ** i * (1 + i / 6)]);
  const planted = spikes(120, Object.fromEntries(entries));

  it.each([
    ['pdfp-constrained-prox', 500, 1, undefined],
    ['pdfp-constrained-prox', 500, 1e4, undefined],
    ['pdfp-constrained', 1500, 1, 2],
    ['pdfp-constrained', 1500, 1e4, 2e4],
  ])('%s solves basis pursuit in %d passes at scale %d', (id, most, scale, bound) => {
    const x = planted.map((value) => value * scale);
    const terms = [term(l1(), 120), coupling(A, times(A, x))];
    if (bound) terms.push(term(indicator(box(-bound, bound)), 120));
    const found = (it) => relativeError(it.solution(), x) <= 1e-6;
    expect(by.stepsUntil(begin(id, [120], terms), most, found)).toBeLessThanOrEqual(most);
  });

  it.each([1e-6, 1e6])('recovers from a first step of %d', (step) => {
    const terms = [term(l1(), 120), coupling(A, times(A, planted))];
    const run = begin('pdfp-constrained-prox', [120], terms, { step });
    const found = (it) => relativeError(it.solution(), planted) <= 1e-6;
    expect(by.stepsUntil(run, 1000, found)).toBeLessThanOrEqual(1000);
  });

  it('solves the lasso as two coupled blocks in 1500 passes', () => {
    const joined = grid(40, 160, (i, j) => A[i][j] ?? Number(j === 120 + i));
    const terms = [
      term(l1(), 120),
      term(squaredL2(), 40, undefined, 120),
      coupling(joined, times(A, planted)),
    ];
    const run = begin('pdfp-constrained', [120, 40], terms, { step: 1 });
    const solved = (it) => by.within(8.2619856329, 1e-6)(it) && it.assess().violation <= 1e-6;
    expect(by.stepsUntil(run, 1500, solved)).toBeLessThanOrEqual(1500);
  });
});

it('ranks the schemes on 64 × 64 tomography as the paper does', () => {
  const truth = phantom(64).map((value) => 255 * value);
  const plain = ops.radon([64, 64], grid(1, 25, (_, k) => (k * Math.PI) / 25)[0], 93);
  const squared = ops.estimateSquaredNorm(new ops.ShardedOperator(plain), { tolerance: 1e-12 });
  const A = ops.scaled(Math.sqrt(1.5086 / squared), plain);
  const clean = new Float64Array(A.rows);
  A.apply(truth, clean);
  const terms = [
    term(squaredL2(), A, by.noisy(clean, Math.SQRT2)),
    term(isotropic(2, 0.05), ops.gradient([64, 64])),
    term(indicator(box(0, 255)), 4096),
  ];
  const fixed = (step, dualStep) => ({ step, dualStep, adapt: false });
  const runs = [
    ['pdfp-gradient', fixed(1.3, 1 / 8)],
    ['pdfp-dual-constraint', fixed(1.3, 1 / 9)],
    ['pdfp-dual-data', fixed(20, 1 / 9.5086)],
    ['pdfp-block-implicit', { ...fixed(100, 1 / 28), blocks: 20 }],
    ['pdfp-dual-data', {}],
  ].map(([id, options]) => {
    const run = begin(id, [4096], terms, options);
    by.advance(run, 100);
    const error = relativeError(run.solution(), truth) * norm(truth);
    by.advance(run, 1400);
    return { psnr: 20 * Math.log10((255 * 64) / error), objective: run.assess().objective };
  });
  const objectives = runs.map(({ objective }) => objective);
  // From a NumPy implementation of the paper's four schemes.
  [23.09, 23.04, 28.36, 31.9].forEach((psnr, k) => expect(runs[k].psnr).toBeCloseTo(psnr, 1));
  expect(objectives[4] / 5106.953).toBeCloseTo(1, 5);
  expect(Math.max(...objectives) / Math.min(...objectives) - 1).toBeLessThan(2e-4);
  expect(runs[3].psnr).toBeGreaterThan(runs[2].psnr);
  expect(runs[2].psnr).toBeGreaterThan(runs[0].psnr);
});

const tomography = (shape, operator) => ({
  kind: 'composite',
  terms: [
    { function: { type: 'squared-l2' }, operator, target: 3 },
    { function: { type: 'isotropic' }, operator: { type: 'gradient', shape } },
    { set: { type: 'box', lower: 0 } },
  ],
});
const slice = tomography([11, 8], { type: 'radon', shape: [11, 8], angles: 5 });

it.each([
  ['pdfp-gradient', 'rows', slice],
  ['pdfp-dual-data', 'rows', slice],
  ['pdfp-dual-data', 'terms', draw('rootLasso', 1)],
  ['pdfp-dual-data', 'strips', slice],
  ['pdfp-dual-data', 'strips', tomography([3, 4, 2], by.uniform(7, 24))],
  ['pdfp-block-implicit', 'rows', { ...slice, options: { blocks: 6 } }],
  ['pdfp-constrained', 'blocks', draw('mixedBlocks', 1)],
  ['pdfp-constrained-prox', 'blocks', draw('fiveBlocks', 1)],
])('%s by %s matches one rank, at one round a pass', async (method, partition, problem) => {
  const job = {
    ...problem,
    method,
    partition,
    tol: 0,
    options: { ...problem.options, adapt: false },
  };
  const iterate = async (threads) => expand((await stopOn(threads, job, 50)).checkpoint.state.x);
  expect(relativeError(await iterate([2, 2]), await iterate([1]))).toBeLessThan(1e-10);
  // Both runs are assessed equally often.
  const [short, long] = [
    await solveOn([2], { ...job, maxIter: 1 }),
    await solveOn([2], { ...job, maxIter: 39 }),
  ];
  expect(long).toMatchObject({ partition, rounds: short.rounds + 38 });
});
