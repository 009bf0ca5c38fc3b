import { ProxfleetError } from '@proxfleet/core';
import type { Iteration, State } from '../driver/iteration.js';
import { parseOptions } from '../method.js';
import { lambdaUnit, largestLambda } from './lambda-scale.js';
import type { RegressionMethod } from './method.js';
import { LinearModel, type ModelParts } from './model.js';
import { CrossValidation, type Begin, type PathOptions } from './path/cross-validation.js';
import type { PathPoint } from './path/path-table.js';
import type { Strength } from './settings.js';

export interface RegressionSettings extends Strength {
  options?: Record<string, unknown>;
  tolerance: number;
  /** Whole, and in the user's units. */
  start?: Float64Array;
  saved?: State;
}

export interface RegressionAnswer {
  /** This rank's part of the coefficients, in the user's units. */
  x: Float64Array;
  lambda: number;
  intercept?: number;
  path?: PathPoint[];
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
  const { alpha, lambdaRatio, tolerance, saved } = settings;
  const options = parseOptions(method, settings.options);
  const begin: Begin = (problem, from) => method.begin(problem, { options, tolerance, ...from });
  const model = new LinearModel(parts);
  const { problem, rows } = model.full;

  let lambda = settings.lambda ?? (alpha === undefined ? undefined : alpha * rows);
  if (lambda === undefined) {
    const largest = lambdaRatio === undefined ? largestLambda(problem) : 0;
    // With no column correlated with the target, every λ gives x = 0 and there is nothing to choose.
    if (largest > 0) {
      const path = new CrossValidation(
        model,
        begin,
        { ...pathOptions(settings, rows), tolerance, largest },
        saved,
      );
      const conclude = (x: Float64Array) => ({
        ...model.toOriginal(x),
        lambda: path.lambda,
        path: path.points(),
      });
      return { iteration: path, conclude };
    }
    lambda = lambdaRatio ? lambdaRatio * lambdaUnit(problem) : 0;
  }
  const start =
    settings.start && model.toScaled(problem.operator.domain.part(settings.start).slice());
  const iteration = begin({ ...problem, lambda }, { start, saved });
  return { iteration, conclude: (x) => ({ ...model.toOriginal(x), lambda }) };
}

function pathOptions({ folds, pathLength = 100, minRatio }: Strength, rows: number): PathOptions {
  if ((folds ?? 2) > rows) {
    const message = `Cross-validation with ${folds ?? 2} folds needs as many rows, and there are ${rows}. Give fewer folds, or λ itself.`;
    throw new ProxfleetError('input', message);
  }
  return { folds: folds ?? Math.min(5, rows), length: pathLength, minRatio };
}
