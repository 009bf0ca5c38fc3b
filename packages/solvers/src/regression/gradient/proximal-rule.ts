import { kernels } from '@proxfleet/kernels/internal';
import { elasticNet, magnitude, mapMagnitudes } from '@proxfleet/prox/internal';
import type { Assessment, State } from '../../driver/iteration.js';
import { assessPoint, type Point } from '../assess.js';
import type { Findings } from '../method.js';
import {
  concavePenalty,
  entryKind,
  etaOf,
  shrinkageOf,
  type RegressionProblem,
} from '../problem.js';

/** What follows a gradient step, and so which problem a gradient method solves. Any call may be collective. */
export interface ProximalRule {
  /** Turns v = from − step·gradient, in place, into the next point. */
  map(problem: RegressionProblem, v: Float64Array, from: Float64Array, step: number): void;
  /** This rank's part of a penalty whose map jumps, so that momentum must not raise the objective. */
  guarded?(problem: RegressionProblem, x: Float64Array): number;
  assess(problem: RegressionProblem, point: Point): Assessment;
  findings?(problem: RegressionProblem, point: Point): Findings;
  save?(): State;
}

/** The proximal map of ℓ1 or the elastic net. The −η‖x‖₂ of `l1-l2` is replaced by its tangent. */
export const shrinking: ProximalRule = {
  map(problem, v, from, step) {
    const { domain } = problem.operator;
    const beta = etaOf(problem) * problem.lambda;
    const norm = beta && domain.norm(from);
    if (norm > 0) kernels.axpy((step * beta) / norm, from, v);
    elasticNet({ ...shrinkageOf(problem), complex: domain.complex }).prox(v, step, v);
  },
  assess: assessPoint,
};

/** The proximal map of SCAD or ℓp. */
export const thresholding: ProximalRule = {
  map(problem, v, from, step) {
    const term = concavePenalty(problem);
    if (term) mapMagnitudes(v, entryKind(problem), (t) => term.prox(t, step), v);
    else shrinking.map(problem, v, from, step);
  },
  guarded(problem, x) {
    const [term, kind] = [concavePenalty(problem), entryKind(problem)];
    let value = 0;
    for (let j = 0; term && j < problem.operator.domain.map.size; j++) {
      const t = magnitude(x, j, kind);
      if (t > 0) value += term.value(t);
    }
    return value;
  },
  assess: assessPoint,
};
