import type { ShardedOperator } from '@proxfleet/operators/internal';
import { Magnitudes } from '../routines/reweighting.js';
import { RowOperator, type OperatorFacts } from '../routines/row-operator.js';
import { leastSquares, workableForm } from './consistency.js';
import { Constraint } from './constraint.js';
import { exponentOf, termOf, type PursuitPenalty } from './penalty.js';
import type { PursuitProblem } from './problem.js';

/** Minimise penalty(x) subject to ‖operator·x − target‖ ≤ noise. The target is whole. */
export interface PursuitParts extends OperatorFacts {
  operator: ShardedOperator;
  target: Float64Array;
  noise: number;
  penalty: PursuitPenalty;
  lambda?: number;
}

export interface Posed {
  problem: PursuitProblem;
  /** Where x = 0 meets the constraint, or nothing does, there is no search to make. */
  answer?: { x: Float64Array; infeasible: boolean };
}

/** Collective. */
export function pose(parts: PursuitParts, tolerance: number): Posed {
  const { penalty, operator } = parts;
  const stated = new Constraint(new RowOperator(operator, parts), parts);
  const magnitudes = new Magnitudes(operator.domain);
  const p = exponentOf(penalty);
  const lambda = parts.lambda ?? (p ? 1 : 0.1 * largestEntryGuess(stated, magnitudes) || 1);
  const constraint = admitsZero(stated) ? stated : workableForm(stated, tolerance);
  const problem = {
    constraint: constraint ?? stated,
    stated,
    penalty,
    term: termOf(penalty, lambda),
    convex: p === 1,
    lambda,
    lambdaGiven: parts.lambda !== undefined,
    tolerance,
    magnitudes,
  };
  if (constraint && !admitsZero(constraint)) return { problem };
  if (constraint) return { problem, answer: { x: operator.domain.zeros(), infeasible: false } };
  // The point that violates least is that of the rows as the job gave them.
  const { x } = leastSquares(new Constraint(new RowOperator(operator, parts), parts, false));
  return { problem, answer: { x, infeasible: true } };
}

function admitsZero({ operator, target, noise }: Constraint): boolean {
  return operator.range.norm(target) <= noise;
}

/** ‖Aᵀb‖∞ over the mean squared norm of a column. */
function largestEntryGuess(constraint: Constraint, magnitudes: Magnitudes): number {
  const correlations = constraint.operator.domain.zeros();
  constraint.operator.applyAdjoint(constraint.target, correlations);
  return magnitudes.largest(correlations) / constraint.columnSquare;
}
