// The objective and certificate of any point, for every penalty but `fused` and `group`.
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import type { Assessment } from '../driver/iteration.js';
import {
  complexOptimality,
  FIGURES,
  inverseNorms,
  Optimality,
  weighUniformly,
} from './certificate.js';
import { ratio } from '../routines/ratio.js';
import { concavePenalty, etaOf, shrinkageOf, type RegressionProblem } from './problem.js';
import { stationarity } from './stationarity.js';

/** A point with its residual r = Ax − b, ‖r‖² over all ranks, and the gradient g = Aᵀr. */
export interface Point {
  x: Float64Array;
  r: Float64Array;
  g: Float64Array;
  squares: number;
}

/** Room for a point, which `evaluate` fills in. */
export function pointAt({ operator }: RegressionProblem, x = operator.domain.zeros()): Point {
  return { x, r: operator.range.zeros(), g: operator.domain.zeros(), squares: NaN };
}

/** Works out the rest of a point from its x, by two products. Collective. */
export function evaluate({ operator, target }: RegressionProblem, point: Point): Point {
  operator.apply(point.x, point.r);
  kernels.axpy(-1, target, point.r);
  return fromResidual(operator, point);
}

/** Moves a point by α·d, given v = Ad. Its residual is then by recurrence. Collective. */
export function advance(
  { operator }: RegressionProblem,
  point: Point,
  α: number,
  d: Float64Array,
  v: Float64Array,
): void {
  kernels.axpy(α, d, point.x);
  kernels.axpy(α, v, point.r);
  fromResidual(operator, point);
}

function fromResidual(operator: RegressionProblem['operator'], point: Point): Point {
  const squares = Float64Array.of(kernels.dot(point.r, point.r));
  operator.applyAdjoint(point.r, point.g, squares);
  point.squares = squares[0];
  return point;
}

/**
 * What the conditions for a separable penalty say of a point. Only least squares needs the columns
 * `weighed` by their norms. Collective.
 */
export function optimalityAt(
  problem: RegressionProblem,
  shrinkage: Shrinkage,
  { x, g }: Pick<Point, 'x' | 'g'>,
  weighed = shrinkage.l1 === 0 && shrinkage.ridge === 0,
): Optimality {
  const { operator, columns } = problem;
  const figures = new Float64Array(FIGURES);
  const weights = weighed && columns ? inverseNorms(columns.squares) : undefined;
  if (operator.domain.complex) complexOptimality(shrinkage, x, g, figures);
  else kernels.optimality(shrinkage, x, g, weights, figures);
  if (weighed && !weights) weighUniformly(figures, Math.sqrt(problem.squaredNorm()));
  return new Optimality(operator.domain.sharded ? operator.comm.allgather(figures) : [figures]);
}

/** For a point whose g and ‖r‖² were worked out from x itself, not by recurrence. Collective. */
export function assessPoint(problem: RegressionProblem, point: Omit<Point, 'r'>): Assessment {
  const { operator, penalty, lambda, radius, targetNorm } = problem;
  if (radius !== undefined) return assessOnBall(problem, radius, point);
  const term = concavePenalty(problem);
  if (term) return stationarity(problem, term, point);
  const shrinkage = shrinkageOf(problem);
  if (penalty.type !== 'l1-l2' || lambda === 0)
    return optimalityAt(problem, shrinkage, point).convex(shrinkage, point.squares, targetNorm);
  const norm = operator.domain.norm(point.x);
  const linearised = { ...shrinkage, ridge: norm && (-lambda * penalty.eta) / norm };
  return optimalityAt(problem, linearised, point).concave(lambda, penalty.eta, point.squares);
}

/** What the conditions say of a point as if there were no penalty. Collective. */
export function unpenalisedAt(
  problem: RegressionProblem,
  point: Pick<Point, 'x' | 'g'>,
): Optimality {
  return optimalityAt(problem, { l1: 0, ridge: 0, positive: problem.positive }, point, false);
}

/** With `l1-l2`, a point on the ball's surface must be stationary for the λ that it implies. */
function assessOnBall(
  problem: RegressionProblem,
  radius: number,
  point: Omit<Point, 'r'>,
): Assessment {
  const free = unpenalisedAt(problem, point);
  const convex = free.ball(radius, point.squares, problem.targetNorm);
  const plain = { ...problem, radius: undefined };
  const leastSquares = () => assessPoint({ ...plain, lambda: 0 }, point);
  const eta = etaOf(problem);
  if (eta === 0) {
    // Far inside, the radius only magnifies the gradient's rounding, and the problem is least squares.
    const inside = 1e4 * free.norm < radius && free.norm > 0 ? leastSquares() : convex;
    return inside.certificate.value < 1e-4 * convex.certificate.value ? inside : convex;
  }
  const lambda = free.impliedLambda(eta);
  const slack = ratio(Math.abs(radius - free.norm), radius);
  const result = (objective: number, value: number): Assessment => ({
    objective,
    certificate: { kind: 'residual', value: Math.max(value, convex.violation ?? 0) },
    violation: convex.violation,
  });
  const fitted = leastSquares().certificate.value;
  if (lambda === Infinity) return result(convex.objective, Math.min(fitted, slack));
  const { objective, certificate } = assessPoint({ ...plain, lambda }, point);
  const tied = Math.max(certificate.value, slack);
  return fitted < tied
    ? result(convex.objective, fitted)
    : result(objective - lambda * free.norm, tied);
}

/** For a method that keeps no gradient of its own. It costs two products. Collective. */
export function assessAfresh(problem: RegressionProblem, x: Float64Array): Assessment {
  return assessPoint(problem, evaluate(problem, pointAt(problem, x)));
}
