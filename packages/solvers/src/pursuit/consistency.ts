import { worthFactoring } from '../routines/noise-ball.js';
import type { Constraint } from './constraint.js';
import { NormalEquations, type Standing, type Tracked } from './normal-equations.js';
import { needsOrthonormalRows, withOrthonormalRows } from './orthonormal-rows.js';

/** A residual whose cosines with the columns are this small is the least there is. */
const ORTHOGONAL = 1e-9;
/** Equations that are met to this share of ‖b‖ count as exactly solvable. */
const EXACT = 1e-12;

/** The constraint in the form that methods should work with, or nothing if it is infeasible. */
export function workableForm(stated: Constraint, tolerance: number): Constraint | undefined {
  if (!needsOrthonormalRows(stated)) return isInfeasible(stated, tolerance) ? undefined : stated;
  const { constraint, leftover } = withOrthonormalRows(stated);
  if (leftover <= tolerance / 100) return constraint;
  return isInfeasible(stated, tolerance) ? undefined : withOrthonormalRows(stated).constraint;
}

/**
 * Whether least squares proves that no x meets the constraint within the tolerance. One that is
 * missed by less is moved to where it can be met. Collective.
 */
function isInfeasible(constraint: Constraint, tolerance: number): boolean {
  const { operator, noise } = constraint;
  if (operator.rowGram || (noise === 0 && worthFactoring(operator) && projects(constraint)))
    return false;
  const { image, misfit, cosine } = leastSquares(constraint);
  if (misfit < noise) return false;
  if (constraint.violation(image) > Math.max(tolerance, EXACT)) return cosine <= 100 * ORTHOGONAL;
  if (misfit <= EXACT * operator.range.norm(constraint.target) || cosine <= 1e-3)
    constraint.aimAt(image);
  return false;
}

/** Lowers ‖Ax − b‖ from x = 0 until it is under the noise or can fall no more. Collective. */
export function leastSquares(constraint: Constraint): Tracked & Standing {
  const { operator, target, noise } = constraint;
  const { domain, range } = operator;
  const point = { x: domain.zeros(), image: range.zeros() };
  const equations = new NormalEquations(operator);
  const goal = Math.max(noise, 0.01 * EXACT * range.norm(target));
  const enough = ({ misfit, cosine }: Standing) => misfit < goal || cosine <= ORTHOGONAL;
  constraint.inverseColumnNorms(equations.scales);
  equations.maxSteps = 1000 + 20 * Math.min(domain.dimension, range.dimension, 1000);
  return { ...point, ...equations.fit(point, target, enough) };
}

/** Most systems show themselves solvable at no cost, through the factor that the method will use. */
function projects(constraint: Constraint): boolean {
  const { operator, ball } = constraint;
  const [zero, x, image] = [
    operator.domain.zeros(),
    operator.domain.zeros(),
    operator.range.zeros(),
  ];
  for (let refinement = 0; refinement < 5; refinement++) {
    ball.project(zero, x);
    operator.apply(x, image);
    if (constraint.violation(image) <= EXACT) return true;
  }
  ball.forget();
  return false;
}
