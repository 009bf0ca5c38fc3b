// The smoothed problem, which a job's answer passes through. Its optima are from L-BFGS.
import { matrixOperator, ShardedOperator } from '@proxfleet/operators/internal';
import { expect, it } from 'vitest';
import { denseMatrix } from '../../tools/bench/regression/in-process.js';
import { decaying } from '../../tools/bench/regression/problems.js';
import { LinearModel } from '../../packages/solvers/dist/regression/model.js';
import { LpDescent } from '../../packages/solvers/dist/regression/smoothing/lp-descent.js';
import {
  LpSchedule,
  normalisedUnits,
} from '../../packages/solvers/dist/regression/smoothing/lp-schedule.js';

const { matrix, target, truth } = decaying(20);

/** Runs the stages, then repeats the last. Gives the normalised objective, and its worst rise in a stage. */
function smoothed(p, epsilon, steps) {
  const operator = new ShardedOperator(matrixOperator(denseMatrix(matrix)));
  const parts = { operator, target: Float64Array.from(target), penalty: { type: 'lp', p } };
  const { problem } = new LinearModel(parts).full;
  const units = normalisedUnits(problem);
  const schedule = new LpSchedule(
    { ...problem, lambda: 1e-3 * units.lambda() },
    { stages: 80, epsilon },
  );
  const descent = new LpDescent(problem, {});
  const objective = ({ λ, p, ε }) =>
    descent.point.x.reduce(
      (sum, x) => sum + λ * (x * x + ε * ε) ** (p / 2),
      descent.point.squares / 2,
    );
  let rise = 0;
  for (let step = 0; step < steps; step++) {
    const { term } = schedule;
    const before = objective(term);
    descent.step(term);
    rise = Math.max(rise, objective(term) / before - 1);
    if (schedule.count()) descent.squaresBefore = 0;
  }
  return { x: descent.point.x, rise, objective: objective(schedule.term) / units.target ** 2 };
}

it('reaches the convex optimum', () => {
  expect(smoothed(1, 1e-2, 2500).objective / 0.0339654171).toBeCloseTo(1, 7);
});

it('reaches, from zero, the minimum that lies by the true signal', () => {
  const { objective, x } = smoothed(0.1, 1e-2, 1500);
  expect(objective / 0.0890029892).toBeCloseTo(1, 7);
  const cut = x.map(Math.abs).sort().at(-20);
  expect([...x].map((value) => Math.abs(value) >= cut)).toEqual(truth.map(Boolean));
});

it('never raises the objective within a stage, even with a tiny ε', () => {
  expect(smoothed(0.1, 1e-8, 2200).rise).toBeLessThan(1e-12);
});
