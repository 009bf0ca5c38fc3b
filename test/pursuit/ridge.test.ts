// The penalised forms. Objectives on Setting A and on the housing data are those of coordinate descent.
import { Random } from '@proxfleet/core/internal';
import { complexOperator } from '@proxfleet/operators/internal';
import { describe, expect, it } from 'vitest';
import { IrlsLambda } from '../../packages/solvers/src/pursuit/methods/irls-lambda.js';
import { DIRECT, RidgeSolver } from '../../packages/solvers/src/pursuit/ridge/ridge-solver.js';
import { LinearModel } from '../../packages/solvers/src/regression/model.js';
import { gaussian, measure, settingA, times } from '../../tools/bench/pursuit/instances.js';
import { modelOf, regress } from '../../tools/bench/pursuit/recover.js';
import { audit, nonzeros, norm, randomProblem, relativeError } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile } from '../support/requirements.js';

const DEFAULT = { preconditioner: 'diagonal', maxSteps: 40, accuracy: 0.1 };

/** The paper's objective, smoothed by ε. */
function smoothed({ operator, target }, lambda, x, ε = 0) {
  const misfit = norm(times(operator, x).map((value, i) => value - target[i]));
  return x.reduce((sum, value) => sum + Math.hypot(value, ε), misfit ** 2 / (2 * lambda));
}

/** Runs the paper's method alone, with no proximal steps after it. */
function search(instance, lambda, effort, steps = Infinity) {
  const problem = { ...new LinearModel(modelOf(instance)).full.problem, lambda };
  const solver = new RidgeSolver(problem);
  const solve = solver.solve.bind(solver);
  const record = { inner: 0, objectives: [] };
  solver.solve = (...parameters) => (record.inner += solve(...parameters));
  const run = new IrlsLambda(problem, solver, effort, {});
  while (!run.ended && record.objectives.length < steps) {
    run.step();
    record.objectives.push(smoothed(instance, lambda, run.x, run.ε));
  }
  return { ...record, x: run.x };
}

function expectFalling(values) {
  values.slice(1).forEach((value, k) => expect(value).toBeLessThanOrEqual(values[k] * (1 + 1e-12)));
}

describe('on Setting A with noise', () => {
  const [clean, lambda] = [settingA(30), 0.0256];
  const noise = (i) => 0.019364917 * Math.SQRT2 * Math.sin((i + 1) ** 2);
  const instance = { ...clean, target: clean.target.map((b, i) => b + noise(i)) };

  it('cg-irls-lambda comes near the lasso alone, and reaches it with its proximal steps', () => {
    const { x, objectives } = search(instance, lambda, DEFAULT);
    expect(smoothed(instance, lambda, x) / 43.86638 - 1).toBeLessThan(5e-5);
    expectFalling(objectives);
    const result = regress(instance, { method: 'cg-irls-lambda', lambda, tol: 1e-9 });
    expect(result.objective / lambda).toBeCloseTo(43.86638, 5);
    expect(relativeError(x, result.x)).toBeLessThan(2e-3);
  });

  it('needs five times the inner steps without its preconditioner', () => {
    const [plain, divided] = ['none', 'diagonal'].map(
      (preconditioner) =>
        search(instance, lambda, { ...DEFAULT, preconditioner, maxSteps: 2000 }, 25).inner,
    );
    expect(plain).toBeGreaterThanOrEqual(5 * divided);
  });
});

it('cg-irls-lambda recovers Setting A in 25 steps with a tiny λ', () => {
  const instance = settingA(30);
  const { x } = search(instance, 8e-6, DEFAULT, 25);
  expect(relativeError(x, instance.truth)).toBeLessThanOrEqual(2e-5);
});

it.each([30, 90])('irls-lambda never raises its smoothed objective with %i columns', (columns) => {
  expectFalling(search(gaussian(50, columns, 8, { σ: 0.05 }), 0.02, DIRECT).objectives);
});

it.for(['irls-lambda', 'cg-irls-lambda'])('%s fits the housing data', async (method, context) => {
  const data = { file: dataFile(context, 'libsvm/housing_scale') };
  const result = await solveOn([1], { kind: 'regression', data, lambdaRatio: 0.01, method });
  expect(result.status).toBe('converged');
  expect(result.lambda).toBeCloseTo(108.25786, 4);
  expect(Math.abs(result.objective / result.lambda / 112.271649 - 1)).toBeLessThan(1e-6);
});

describe.each(['irls-lambda', 'cg-irls-lambda', 'qa-scad'])('%s', (method) => {
  it.each([1, 1e4, 1e-4])('solves a centred and scaled lasso in units of %d', async (unit) => {
    const { matrix, target } = randomProblem(25, 60);
    const job = {
      kind: 'regression',
      matrix: matrix.map((row) => row.map((value) => unit * value)),
      target: target.map((value) => unit * value),
      intercept: true,
      standardize: true,
    };
    const result = await solveOn([1], { ...job, lambdaRatio: 0.05, method });
    expect(result.status).toBe('converged');
    expect(audit(job, result).gap).toBeLessThan(1.01e-6);
    expect(nonzeros(result.x)).toBeLessThan(25);
  });

  it('recovers a complex signal with its nonconvex penalty', () => {
    const parts = [1, 2].map((seed) => gaussian(30, 70, 1, { seed }).operator);
    const instance = measure(complexOperator(...parts), 5, new Random(12345));
    const penalty = { type: method === 'qa-scad' ? 'scad' : 'lp' };
    const { status, x } = regress(instance, { method, penalty, lambdaRatio: 1e-4 });
    expect(status).toBe('converged');
    expect(relativeError(x, instance.truth)).toBeLessThan(1e-3);
  });
});
