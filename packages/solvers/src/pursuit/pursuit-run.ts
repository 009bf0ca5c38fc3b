import type { Iteration, State } from '../driver/iteration.js';
import { parseOptions } from '../method.js';
import { Certifier } from './certificate.js';
import type { PursuitMethod } from './method.js';
import { exponentOf } from './penalty.js';
import { pose, type Posed, type PursuitParts } from './pose.js';
import { PursuitIteration } from './pursuit-iteration.js';

export interface PursuitSettings {
  options?: Record<string, unknown>;
  tolerance: number;
  start?: Float64Array;
  saved?: State;
}

export interface PursuitAnswer {
  /** ‖Ax − b‖. */
  misfit: number;
  /** For `scad` and `log`. */
  lambda?: number;
  /** With A or Aᵀ, since the run began or was last resumed. */
  products: number;
  notes: string[];
}

export interface PursuitRun {
  iteration: Iteration;
  conclude(x: Float64Array): PursuitAnswer;
}

/** Collective, as is `conclude`. */
export function beginPursuit(
  method: PursuitMethod,
  parts: PursuitParts,
  { tolerance, saved, ...settings }: PursuitSettings,
): PursuitRun {
  const options = parseOptions(method, settings.options);
  const { problem, answer } = pose(parts, tolerance);
  const { constraint, stated, penalty } = problem;
  const { operator } = stated;
  const start = settings.start && operator.domain.part(settings.start).slice();
  const search = (saved?: State) => method.begin(problem, { options, start, saved });
  const iteration = answer
    ? atRest({ problem, answer })
    : new PursuitIteration(problem, search, saved);
  return {
    iteration,
    conclude(x) {
      const image = operator.range.zeros();
      operator.apply(x, image);
      return {
        misfit: stated.misfit(image),
        ...(exponentOf(penalty) === undefined && { lambda: problem.lambda }),
        products: operator.products + (stated === constraint ? 0 : constraint.operator.products),
        notes: iteration instanceof PursuitIteration ? notesOn(method.id, iteration) : [],
      };
    },
  };
}

function atRest({ problem, answer: { x, infeasible } }: Required<Posed>): Iteration {
  const y = problem.constraint.operator.range.zeros();
  const finding = new Certifier(problem).assess({ x, y });
  return {
    interval: 1,
    patience: 0,
    monotone: true,
    step() {},
    assess: () => ({ ...finding, infeasible }),
    solution: () => x,
    save: () => ({}),
  };
}

function notesOn(id: string, { handedOver, shortfall }: PursuitIteration): string[] {
  if (!handedOver) return [];
  const ending = `${id} ended short of the tolerance, and weighted ℓ1 solves went on from its point.`;
  return [shortfall ? `${ending} ${shortfall}` : ending];
}
