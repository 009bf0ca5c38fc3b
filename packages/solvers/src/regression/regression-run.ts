import { ProxfleetError } from '@proxfleet/core';
import { magnitude } from '@proxfleet/prox/internal';
import type { Iteration, State } from '../driver/iteration.js';
import { parseOptions } from '../method.js';
import { evaluate, pointAt, unpenalisedAt } from './assess.js';
import { lambdaUnit, largestLambda } from './lambda-scale.js';
import type { Begin, Findings, RegressionIteration, RegressionMethod } from './method.js';
import { LinearModel, type ModelParts } from './model.js';
import { CrossValidation, type PathOptions } from './path/cross-validation.js';
import type { PathPoint } from './path/path-table.js';
import { etaOf, type RegressionProblem } from './problem.js';
import { forLambda, forNoise, forRadius } from './search/goals.js';
import { Search } from './search/search.js';
import { formOf, type Strength } from './settings.js';

export interface RegressionSettings extends Strength {
  options?: Record<string, unknown>;
  tolerance: number;
  /** Whole, and in the user's units. */
  start?: Float64Array;
  saved?: State;
}

export interface RegressionAnswer extends Findings {
  /** This rank's part of the coefficients, in the user's units. */
  x: Float64Array;
  /** With a radius, the λ that gives the same x. */
  lambda: number;
  intercept?: number;
  path?: PathPoint[];
  radius?: number;
  noise?: number;
  /** ‖Ax − b‖, with a radius or the noise. */
  misfit?: number;
  /** Where no x fits to within the noise, how far this one is from it. */
  distances?: { constraint: string; distance: number }[];
}

/** A regression set up on one rank: an iteration for the driver, and the answer from its point. */
export interface RegressionRun {
  iteration: Iteration;
  conclude(x: Float64Array): RegressionAnswer;
}

/** Collective. */
export function beginRegression(
  method: RegressionMethod,
  parts: ModelParts,
  settings: RegressionSettings,
): RegressionRun {
  const { alpha, lambdaRatio, radius, noise, tolerance, saved } = settings;
  const begin = inAnyForm(method, settings);
  const model = new LinearModel(parts);
  const { problem, rows } = model.full;
  const start =
    settings.start && model.toScaled(problem.operator.domain.part(settings.start).slice());

  if (radius !== undefined || noise !== undefined) {
    const stated = { ...problem, radius, noise };
    const iteration = begin(stated, { start, saved });
    return { iteration, conclude: (x) => answer(model, x, describe(stated, iteration, x)) };
  }
  let lambda = settings.lambda ?? (alpha === undefined ? undefined : alpha * rows);
  if (lambda === undefined) {
    const largest = lambdaRatio === undefined ? largestLambda(problem) : 0;
    // With no column correlated with the target, every λ gives x = 0 and there is nothing to choose.
    if (largest > 0) {
      const options = { ...pathOptions(settings, rows), tolerance, largest };
      const path = new CrossValidation(model, begin, options, saved);
      const conclude = (x: Float64Array) =>
        answer(model, x, { lambda: path.lambda, path: path.points() });
      return { iteration: path, conclude };
    }
    lambda = lambdaRatio ? lambdaRatio * lambdaUnit(problem) : 0;
  }
  const iteration = begin({ ...problem, lambda }, { start, saved });
  return { iteration, conclude: (x) => answer(model, x, { lambda }) };
}

/** Collective. */
function answer(
  model: LinearModel,
  x: Float64Array,
  found: Omit<RegressionAnswer, 'x'>,
): RegressionAnswer {
  const whole = { ...model.toOriginal(x), ...found };
  const {
    operator: { domain },
    penalty,
  } = model.parts;
  if (penalty.type !== 'scad') return whole;
  let largest = 0;
  for (let j = 0; j < domain.map.size; j++) largest = Math.max(largest, magnitude(x, j, domain));
  largest = domain.total(largest, 'max');
  if (largest === 0 || largest > found.lambda) return whole;
  const note =
    'No coefficient is above λ, where SCAD starts to bend, so this is also the lasso fit. SCAD is meant for columns of about unit norm.';
  return { ...whole, notes: [...(found.notes ?? []), note] };
}

/** The method itself if the problem has its own form, and otherwise a search around it. */
function inAnyForm(method: RegressionMethod, settings: RegressionSettings): Begin {
  const { tolerance } = settings;
  const options = parseOptions(method, settings.options);
  const begin: Begin = (problem, from) => method.begin(problem, { options, tolerance, ...from });
  const form = formOf(settings);
  const own = method.form ? form === method.form : form === 'lambda' || form === 'path';
  if (own) return begin;
  const goal = { lambda: forLambda, path: forLambda, radius: forRadius, noise: forNoise }[form];
  const inner = { begin, onBall: method.form === 'radius' };
  return (problem, from) => new Search(problem, goal, inner, { tolerance, ...from });
}

/** The figures that a radius or the noise leaves to be found. Collective. */
function describe(problem: RegressionProblem, iteration: RegressionIteration, x: Float64Array) {
  const { radius, noise } = problem;
  const point = evaluate(problem, pointAt(problem, x));
  const free = unpenalisedAt(problem, point);
  const misfit = Math.sqrt(point.squares);
  const { lambda = free.impliedLambda(etaOf(problem)), notes } = iteration.findings?.() ?? {};
  const missed = noise !== undefined && misfit > (1 + 1e-6) * noise;
  return {
    lambda: Number.isFinite(lambda) ? lambda : free.pull,
    ...(radius === undefined ? { noise } : { radius }),
    misfit,
    ...(missed && { distances: [{ constraint: 'noise', distance: misfit - noise }] }),
    ...(notes && { notes }),
  };
}

function pathOptions({ folds, pathLength = 100, minRatio }: Strength, rows: number): PathOptions {
  if ((folds ?? 2) > rows) {
    const message = `Cross-validation with ${folds ?? 2} folds needs as many rows, and there are ${rows}. Give fewer folds, or λ itself.`;
    throw new ProxfleetError('input', message);
  }
  return { folds: folds ?? Math.min(5, rows), length: pathLength, minRatio };
}
