// The figures required here are those of a NumPy prototype of the same algorithms.
import { choosePursuitMethod, parseOptions } from '@proxfleet/solvers/internal';
import { describe, expect, it } from 'vitest';
import { pose } from '../../packages/solvers/src/pursuit/pose.js';
import { relativeError, settingA } from '../../tools/bench/pursuit/instances.js';
import { partsOf, recover } from '../../tools/bench/pursuit/recover.js';

/** Runs the paper's method alone, with no fit on the support, to its own stopping rule. */
function search(instance, id, options, p = 1) {
  const parts = partsOf(instance, { penalty: { type: 'lp', p } });
  const method = choosePursuitMethod({ ...instance.operator, penalty: parts.penalty }, id);
  const { problem } = pose(parts, 1e-6);
  const run = method.begin(problem, { options: parseOptions(method, options) });
  let steps = 0;
  for (; !run.ended; steps++) run.step();
  const error = relativeError(run.x, instance.truth);
  // The prototype counts the uses of A alone.
  return { steps, error, uses: problem.constraint.operator.products / 2, said: run.shortfall };
}

describe('on Setting A with 30 nonzeros', () => {
  const instance = settingA(30);

  it('draws the signal that the prototype had', () => {
    const support = [...instance.truth.keys()].filter((j) => instance.truth[j] !== 0);
    expect(support.slice(0, 3)).toEqual([21, 126, 144]);
    expect(instance.truth.reduce((sum, x) => sum + Math.abs(x), 0)).toBeCloseTo(39.086025, 6);
  });

  it.each([
    ['irls', 1, {}],
    ['irls', 0.8, {}],
    ['cg-irls', 1, {}],
    ['cg-irls', 0.8, {}],
    ['cg-irls', 1, { eta: 1e-6 }],
    ['cg-irls', 1, { ihtSteps: 100, cap: 66 }],
    ['cg-irls', 1, { sparsity: 400 }],
  ])('%s with p = %d and %o reaches 1e-9 within 40 steps', (id, p, options) => {
    const { steps, error, said } = search(instance, id, { sparsity: 50, ...options }, p);
    expect(error).toBeLessThanOrEqual(1e-9);
    expect(steps).toBeLessThanOrEqual(40);
    expect(said).toBeUndefined();
  });

  it('cg-irls takes at most 300 products, and the same steps in any units', () => {
    const plain = search(instance, 'cg-irls', { sparsity: 50 });
    expect(plain.uses).toBeLessThanOrEqual(300);
    for (const [matrixScale, signalScale] of [
      [1e3, 1e-6],
      [1e-3, 1e6],
    ]) {
      const scaled = search(settingA(30, { matrixScale, signalScale }), 'cg-irls', {
        sparsity: 50,
      });
      expect(Math.abs(scaled.steps - plain.steps)).toBeLessThanOrEqual(1);
      expect(scaled.error).toBeLessThanOrEqual(1e-9);
    }
  });

  it('says that too small a bound on the sparsity leaves only a smoothed problem solved', () => {
    const { error, said } = search(instance, 'cg-irls', { sparsity: 20 });
    expect(error).toBeCloseTo(0.0623, 3);
    expect(said).toMatch(/ε stayed at 0\.0450.*smoothed/);
  });
});

it('cg-irls recovers 200 nonzeros unless β is large, and 320 only with p < 1', () => {
  const error = (nonzeros, options, p) => search(settingA(nonzeros), 'cg-irls', options, p).error;
  expect(error(200, { sparsity: 220 })).toBeLessThanOrEqual(1e-8);
  expect(error(200, { sparsity: 220, beta: 0.5 })).toBeCloseTo(0.112, 2);
  expect(error(320, { sparsity: 352 })).toBeCloseTo(0.26, 1);
  expect(error(320, { sparsity: 352 }, 0.8)).toBeLessThanOrEqual(1e-8);
});

it('goes on to the stated problem when ε stalls, and says so', () => {
  const instance = settingA(200);
  const result = recover(instance, { method: 'cg-irls', options: { sparsity: 220, beta: 2 } });
  expect(result.status).toBe('converged');
  expect(relativeError(result.x, instance.truth)).toBeLessThan(1e-6);
  expect(result.notes).toEqual([expect.stringMatching(/cg-irls ended short.*smaller beta/)]);
});
