// What a search looks for. Each goal takes the problem as the job states it.
import { assessPoint, type Point } from '../assess.js';
import type { Assessment } from '../../driver/iteration.js';
import { EXACT_FIT } from '../certificate.js';
import { isConvex, type RegressionProblem } from '../problem.js';
import { isStructured } from '../structured.js';

/** What is known of a point that the inner method reached. */
export type Measures = {
  /** The λ that it was solved for, or the one that it implies; and ‖g‖∞. */
  lambda: number;
  pull: number;
  /** ‖x‖₁ and ‖Ax − b‖. */
  norm: number;
  misfit: number;
};

export interface Goal {
  /** Above zero where the penalty is too strong. */
  miss(problem: RegressionProblem, measures: Measures): number;
  /** The miss's slope against the knob, until two trials give it; NaN if there is no telling. */
  slope(problem: RegressionProblem, measures: Measures, onBall: boolean): number;
  /** Of a point, for the stated problem. `own` is the inner method's assessment of it. Collective. */
  assess(problem: RegressionProblem, point: Point, measures: Measures, own: Assessment): Assessment;
  /** Whether the miss is linear in x between close trials, so that a blend of two can be better than either. */
  blends(problem: RegressionProblem): boolean;
}

/** The λ at which ‖x‖₁ is the radius, for a method that takes λ. */
export const forRadius: Goal = {
  miss: ({ radius = 0 }, { norm }) => radius - norm,
  slope: () => NaN,
  assess: (problem, point) => assessPoint(problem, point),
  blends: () => true,
};

/** The radius that implies the stated λ, for a method on the ball. */
export const forLambda: Goal = {
  miss: (problem, { lambda }) => lambda - problem.lambda,
  slope: (problem) => -problem.squaredNorm(),
  assess: (problem, point) => assessPoint(problem, point),
  blends: () => true,
};

/** Morozov's rule. On the ball the first step is Newton's, as in van den Berg and Friedlander (2008). */
export const forNoise: Goal = {
  miss: (problem, { misfit }) => misfit - (1 - shortfall(problem) / 2) * (problem.noise ?? 0),
  slope: (_, { pull, misfit }, onBall) => (onBall ? -pull / misfit : NaN),
  assess(problem, point, measures, own) {
    const { objective, certificate } = assessAtLambda(problem, point, measures) ?? own;
    const excess = measures.misfit / (problem.noise ?? 0) - 1;
    // Where x = 0 fits to within the noise, no penalty is too strong.
    const short = measures.norm === 0 ? 0 : -excess - shortfall(problem);
    const value = Math.max(certificate.value, excess, short);
    return { objective, certificate: { ...certificate, value } };
  },
  blends: ({ penalty }) => isConvex(penalty) && !isStructured(penalty),
};

/** For the penalised problem at the point's own λ, where there is a certificate that needs no method. */
export function assessAtLambda(
  problem: RegressionProblem,
  point: Point,
  { lambda, norm }: Measures,
) {
  if (isStructured(problem.penalty)) return undefined;
  return assessPoint({ ...problem, ...(lambda < Infinity ? { lambda } : { radius: norm }) }, point);
}

/** With a nonconvex penalty the misfit can jump over the noise, so that no λ gives it exactly. */
export function mayJump({ noise, penalty }: RegressionProblem): boolean {
  return noise !== undefined && !isConvex(penalty);
}

/** How far below the noise a misfit may end. A search that cannot blend its trials needs the room. */
function shortfall(problem: RegressionProblem): number {
  return mayJump(problem) ? 1e-4 : 0;
}

/** Whether a point is a least-squares fit, to this accuracy, and not merely near an exact one. Collective. */
export function fitsBest(problem: RegressionProblem, point: Point, accuracy: number): boolean {
  const floored = Math.min(1, Math.sqrt(point.squares) / (EXACT_FIT * problem.targetNorm));
  return assessPoint({ ...problem, lambda: 0 }, point).certificate.value <= accuracy * floored;
}
