// A radius or the noise in place of λ. On the identity each answer is a soft threshold.
import { complexified, dct, fourier, compose, restriction } from '@proxfleet/operators/internal';
import { regress } from '@proxfleet/solvers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { volume } from '../../tools/bench/regression/volume.js';
import { audit, dot, norm, randomProblem, times, transposeTimes } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { errorOf, expectWithin, fitHere, gaussian, identity, near, sumOfSizes } from './checks.js';

const simple = { matrix: identity(3), target: [3, -2, 0.5] };
const residualOf = ({ matrix, target }, { x, intercept = 0 }) =>
  times(matrix, x).map((value, i) => value + intercept - target[i]);

describe.each(['working-set', 'fista-restart', 'pg-gcgm', 'igpm-bb'])('%s', (method) => {
  it.each([
    [{ radius: 3 }, [2, -1, 0], 1],
    [{ radius: 0 }, [0, 0, 0], 3],
    [{ radius: 1, positive: true }, [1, 0, 0], 2],
    [{ radius: 1e12 }, [3, -2, 0.5], 0],
    [{ noise: 1.5 }, [2, -1, 0], 1],
    [{ noise: 4 }, [0, 0, 0], 3],
  ])('thresholds for %j', (form, x, lambda) => {
    const result = fitHere({ ...simple, method, tol: 1e-10, ...form });
    expect(result.status).toBe('converged');
    expect([...result.x, result.lambda]).toEqual(near([...x, lambda], 4));
  });

  it('says that no x fits to within the noise, and gives the least-squares fit', () => {
    const result = fitHere({ matrix: [[1], [1]], target: [1, 3], noise: 1, method });
    expect(result).toMatchObject({
      status: 'infeasible',
      distances: [{ constraint: 'noise', distance: expect.closeTo(Math.SQRT2 - 1, 6) }],
    });
    expect(result.x[0]).toBeCloseTo(2, 5);
  });

  it('stays in the ball, and claims nothing, when it is cut short', () => {
    const problem = gaussian(30, 60, 4, { sigma: 0.1 });
    for (const maxIter of [0, 1, 2]) {
      const result = fitHere({
        ...problem,
        method,
        radius: 3.9,
        start: Array(60).fill(1),
        maxIter,
      });
      expect(result.status).toBe('iteration-limit');
      expect(sumOfSizes(result.x)).toBeLessThanOrEqual(3.9 * (1 + 1e-12));
      expectWithin(result.objective, norm(residualOf(problem, result)) ** 2 / 2, 1e-12);
    }
  });

  it('is right whenever it says that it has converged', () => {
    const draws = fc.record({
      seed: fc.integer({ min: 1 }),
      rows: fc.integer({ min: 8, max: 30 }),
      columns: fc.integer({ min: 3, max: 40 }),
      lambdaRatio: fc.constantFrom(0.6, 0.1, 0.02),
      positive: fc.boolean(),
      intercept: fc.boolean(),
    });
    const check = ({ seed, rows, columns, lambdaRatio, ...model }) => {
      const job = { ...randomProblem(rows, columns, { seed }), ...model };
      const first = fitHere({ ...job, lambdaRatio });
      const [radius, noise] = [sumOfSizes(first.x), norm(residualOf(job, first))];
      const onBall = fitHere({ ...job, method, radius });
      const r = residualOf(job, onBall);
      const g = transposeTimes(job.matrix, r);
      const pull = Math.max(0, ...g.map((value) => (model.positive ? -value : Math.abs(value))));
      expect(onBall.status).toBe('converged');
      expect(dot(g, onBall.x) + radius * pull).toBeLessThanOrEqual((1.001e-6 * dot(r, r)) / 2);

      const byNoise = fitHere({ ...job, method, noise });
      expect(byNoise.status).toBe('converged');
      expectWithin(norm(residualOf(job, byNoise)), noise, 1.001e-6);
      if (radius > 0) expect(audit(job, byNoise).gap).toBeLessThanOrEqual(1.001e-6);
    };
    fc.assert(fc.property(draws, check), { numRuns: 15 });
  });
});

it.each([
  { type: 'elastic-net' },
  { type: 'elastic-net', l1Ratio: 0 },
  { type: 'fused' },
  {
    type: 'group',
    groups: [
      [0, 1, 2],
      [2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
    ],
  },
  { type: 'l1-l2' },
])('finds the λ whose fit has the noise for %j', (penalty) => {
  const job = { ...randomProblem(20, 12), penalty, intercept: true, standardize: true };
  const given = fitHere({ ...job, lambda: 2, tol: 1e-9 });
  const found = fitHere({ ...job, noise: norm(residualOf(job, given)) });
  expect(found.status).toBe('converged');
  expectWithin(found.lambda, 2, 1e-3);
});

it('says so when the misfit jumps over the noise', () => {
  // Under ℓp the entry is zero or at least 2/3 of the target, so the misfit is 3 or at most 1.
  const result = fitHere({ matrix: [[1]], target: [3], noise: 2, penalty: { type: 'lp' } });
  expect(result).toMatchObject({ status: 'converged', notes: [expect.stringMatching(/No λ/)] });
  expect(result.misfit).toBeCloseTo(1, 2);
});

it('finds a radius where the gap is too flat in λ to notice a short move', () => {
  const job = { ...volume(16, 2), method: 'nonnegative-ipm' };
  const { x, lambda } = fitHere({ ...job, lambdaRatio: 1e-4 });
  const found = fitHere({ ...job, radius: sumOfSizes(x) });
  expect(found.status).toBe('converged');
  expectWithin(found.lambda, lambda, 1e-3);
});

it.each(['igpm', 'pg-gcgm', 'concave-descent'])('%s takes λ = 0', (method) => {
  const penalty = { type: method === 'concave-descent' ? 'scad' : 'l1' };
  const { status, x } = fitHere({
    matrix: [
      [1e6, 0],
      [0, 2e6],
    ],
    target: [3, 1],
    lambda: 0,
    penalty,
    method,
  });
  expect([status, 1e6 * x[0], 1e6 * x[1]]).toEqual(['converged', ...near([3, 0.5], 6)]);
});

it('reports a forced step that diverges, with a finite point', () => {
  const job = { ...gaussian(30, 60, 4), method: 'fista-restart', options: { step: 10 }, noise: 1 };
  const { status, x } = fitHere(job);
  expect(['stalled', 'diverged']).toContain(status);
  expect(x.every(Number.isFinite)).toBe(true);
});

it('cross-validates by a method on the ball as by any other', () => {
  const job = {
    ...randomProblem(30, 12),
    intercept: true,
    pathLength: 8,
    minRatio: 0.02,
    folds: 3,
  };
  const [onBall, plain] = [fitHere({ ...job, method: 'igpm-bb' }), fitHere(job)];
  expect(onBall).toMatchObject({ status: 'converged', lambda: plain.lambda });
  onBall.path.forEach(({ error }, k) => expectWithin(error, plain.path[k].error, 1e-4));
});

it.each([
  ['auto', { radius: 5 }],
  ['auto', { lambda: 2, penalty: { type: 'lp', p: 0.5 } }],
  ['pg-sf', { noise: 10 }],
  ['nonnegative-ipm', { lambda: 5 }],
  ['smoothing-cg', { lambda: 5 }],
  ['lp-rls', { lambda: 5, options: { stages: 2 } }],
])('%s copes with more ranks than columns for %j', async (method, form) => {
  const target = Array.from({ length: 10 }, (_, i) => i + 1);
  const job = { kind: 'regression', matrix: target.map(() => [1]), target, method, ...form };
  const { status, x } = await solveOn([3], { ...job, partition: 'columns' });
  // The gradient is 10x − 55, and the squared misfit 82.5 + 10(x − 5.5)².
  const condition = form.penalty
    ? 10 * x[0] - 55 + 1 / Math.sqrt(x[0])
    : x[0] - (form.noise ? 5.5 - Math.sqrt(1.75) : 5);
  expect([status, condition]).toEqual(['converged', expect.closeTo(0, 2)]);
});

describe('the library call', () => {
  const rows = Int32Array.from({ length: 64 }, (_, k) => (k * k * 7 + k) % 257).filter(
    (row, k, all) => row < 256 && all.indexOf(row) === k,
  );
  const sampled = (transform, complex) =>
    compose(complex ? complexified(restriction(256, rows)) : restriction(256, rows), transform);

  it.each([
    [{ radius: 9 }],
    [{ radius: 9, penalty: { type: 'l1-l2' } }],
    [{ noise: 1e-5 }],
    [{ noise: 1e-5, penalty: { type: 'lp' } }],
    [{ lambdaRatio: 0.01, penalty: { type: 'scad' } }],
  ])('recovers real and complex signals from a few coefficients with %j', (settings) => {
    for (const complex of [false, true]) {
      const operator = sampled(complex ? fourier([256]) : dct([256]), complex);
      const [truth, target] = [256, rows.length].map((n) => new Float64Array(complex ? 2 * n : n));
      Object.assign(truth, complex ? { 20: 3, 21: -4, 301: 4 } : { 20: 3, 90: -4, 201: 2 });
      operator.apply(truth, target);
      const result = regress(operator, target, settings);
      expect(result.status).toBe('converged');
      expect(errorOf(result, { truth })).toBeLessThan(1e-4);
    }
  });

  it.each([
    [{ radius: 1, noise: 1 }, /noise: .*already set by radius/],
    [{ radius: 1, penalty: { type: 'scad' } }, /radius: .*not with scad/],
    [{ noise: 0 }, /basis-pursuit/],
    [{ lambda: 1, method: 'lp-rls-bisect' }, /needs noise/],
    [{ lambda: 1, method: 'pg-sf', options: { beta: 1 } }, /beta only with a radius/],
    [{ radius: 1, method: 'concave-gradient', penalty: { type: 'l1-l2' } }, /no radius.*pg-gcgm/],
    [{ lambda: 1, method: 'fista-restart', penalty: { type: 'lp' } }, /needs a convex penalty/],
  ])('refuses %j', (settings, message) => {
    expect(() => regress(dct([4]), new Float64Array(4), settings)).toThrow(message);
  });
});
