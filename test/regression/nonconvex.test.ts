// SCAD and ℓp, against closed forms and a check of stationarity that shares no code with the solvers.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dot, randomProblem, times, transposeTimes } from '../support/lasso.js';
import { dataFile } from '../support/requirements.js';
import {
  chirp,
  errorOf,
  expectWithin,
  fitHere,
  formula,
  fourSpikes,
  gaussian,
  identity,
  near,
  readProblem,
  rescaled,
} from './checks.js';

/** A term's value and slope at the magnitude t. */
function term({ type, p = 0.5, a = 3.7 }, λ, t) {
  if (type === 'lp') return [λ * t ** p, λ * p * t ** (p - 1)];
  if (t <= λ) return [λ * t, λ];
  if (t > a * λ) return [((a + 1) * λ * λ) / 2, 0];
  return [(2 * a * λ * t - t * t - λ * λ) / (2 * (a - 1)), (a * λ - t) / (a - 1)];
}

function expectStationary({ matrix, target, penalty, positive }, result) {
  const { x, lambda, intercept = 0 } = result;
  const r = times(matrix, x).map((value, i) => value + intercept - target[i]);
  const terms = [...x].map((value) => term(penalty, lambda, Math.abs(value)));
  const slopes = terms.map(([, slope]) => slope).filter(Number.isFinite);
  const slack = 1.001e-6 * Math.max(penalty.type === 'scad' ? lambda : 0, ...slopes);
  expect(result.status).toBe('converged');
  expectWithin(
    result.objective,
    terms.reduce((sum, [value]) => sum + value, dot(r, r) / 2),
    1e-9,
  );
  transposeTimes(matrix, r).forEach((g, j) => {
    const slope = terms[j][1];
    const excess =
      x[j] === 0 ? (positive ? -g : Math.abs(g)) - slope : Math.abs(g + slope * Math.sign(x[j]));
    expect(excess).toBeLessThanOrEqual(slack);
  });
  if (positive) expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
}

describe.each([
  ['concave-descent', {}],
  ['concave-descent', { maxGram: 0 }],
  ['concave-gradient', {}],
])('%s %j', (method, options) => {
  const exact = { method, options, lambda: 1, tol: 1e-10 };

  it("gives SCAD's threshold on the identity", () => {
    const job = { matrix: identity(5), target: [10, 3, 1.5, 0.5, -2.5], penalty: { type: 'scad' } };
    expect([...fitHere({ ...job, ...exact }).x]).toEqual(
      near([10, 2.588235, 0.5, 0, -1.794118], 5),
    );
  });

  it('gives the half threshold on the identity', () => {
    // z + 1/(2√z) is 4.25 at 4 and 55/6 at 9, and nothing below 1.5 leaves zero.
    const job = { matrix: identity(3), target: [4.25, -55 / 6, 1.2], penalty: { type: 'lp' } };
    expect([...fitHere({ ...job, ...exact }).x]).toEqual(near([4, -9, 0], 8));
  });

  it('is stationary whenever it says so', () => {
    const draws = fc.record({
      seed: fc.integer({ min: 1 }),
      rows: fc.integer({ min: 8, max: 30 }),
      columns: fc.integer({ min: 3, max: 50 }),
      scale: fc.constantFrom(1, 0.2, 0.02),
      lambdaRatio: fc.constantFrom(0.3, 0.03),
      penalty: fc.constantFrom(
        { type: 'scad' },
        { type: 'scad', a: 2.2 },
        { type: 'lp' },
        { type: 'lp', p: 0.1 },
      ),
      positive: fc.boolean(),
      intercept: fc.boolean(),
    });
    const check = ({ seed, rows, columns, scale, ...model }) => {
      const problem = rescaled({ ...randomProblem(rows, columns, { seed }), truth: [] }, scale, 1);
      const job = { ...problem, ...model, method, options };
      const result = fitHere(job);
      fc.pre(result.lambda > 0);
      expectStationary(job, result);
    };
    fc.assert(fc.property(draws, check), { numRuns: 30 });
  });

  it.each([1, 1e4, 1e-4])('removes the bias of the lasso under ℓp at scale %d', (scale) => {
    const problem = rescaled(gaussian(50, 128, 6, { sigma: 0.01 }), scale, 1 / scale);
    const [lasso, lp] = [{ type: 'l1' }, { type: 'lp' }].map((penalty) =>
      errorOf(fitHere({ ...problem, method, options, penalty, lambdaRatio: 0.02 }), problem),
    );
    expect(lp).toBeLessThan(0.5 * lasso);
  });
});

it.each(['concave-descent', 'concave-gradient', 'lp-rls'])(
  '%s does not take x = 0, which is always stationary under ℓp, for an answer',
  (method) => {
    const job = {
      matrix: identity(2),
      target: [4.25, 0],
      lambda: 1,
      penalty: { type: 'lp' },
      method,
    };
    const stopped = fitHere({ ...job, start: [0, 1e-30], maxIter: 0 });
    expect(stopped.certificate.value).toBeGreaterThan(0.9);
    expect(fitHere({ ...job, maxIter: 0 }).certificate.value).toBeGreaterThan(0.9);
    expect([...fitHere({ ...job, start: [0, 0] }).x]).toEqual(near([4, 0], 5));
  },
);

it('measures lambdaRatio for ℓp in the units where ‖A‖ and ‖Aᵀb‖∞ are 1', () => {
  const problem = formula(chirp, fourSpikes([1.5, -2, 1, -0.5]));
  const [squaredNorm, strongest] = [154.94189, 57.622575];
  const { lambda } = fitHere({ ...problem, penalty: { type: 'lp', p: 0.3 }, lambdaRatio: 0.1 });
  expectWithin(lambda, 0.1 * squaredNorm * (strongest / squaredNorm) ** 1.7, 1e-6);
});

it('says when SCAD never bends', () => {
  const job = { ...gaussian(50, 20, 3), penalty: { type: 'scad' }, lambdaRatio: 0.1 };
  expect(fitHere(job).notes).toEqual([expect.stringMatching(/also the lasso fit/)]);
  expect(fitHere({ ...job, lambdaRatio: 1e-3 }).notes).toBeUndefined();
});

it.for(['scad', 'lp'])('cross-validates %s on correlated spectra', async (type, context) => {
  const problem = await readProblem(dataFile(context, 'csv/gasoline.csv'), 'octane');
  const { status, path } = fitHere({
    ...problem,
    penalty: { type },
    intercept: true,
    pathLength: 30,
  });
  expect(status).toBe('converged');
  expect(path.every(({ converged }) => converged)).toBe(true);
  expect([path[0].nonzeros, path[1].nonzeros > 0]).toEqual([0, true]);
  // The octane numbers have variance 2.3.
  expect(Math.min(...path.map(({ error }) => error))).toBeLessThan(0.23);
});
