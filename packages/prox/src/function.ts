import type { ConstraintSet } from './set.js';

/** A convex function with a cheap proximal map. Only `value` and `prox` are required. */
export interface ProxFunction {
  value(x: Float64Array): number;
  /** out = argmin over z of step·f(z) + ½‖z − x‖²; `out` may be `x`. */
  prox(x: Float64Array, step: number, out: Float64Array): void;
  /** @internal The same with a step for each entry: argmin of f(z) + Σ (z[i] − x[i])²/(2·steps[i]). */
  proxDiagonal?(x: Float64Array, steps: Float64Array, out: Float64Array): void;
  /** For a differentiable function; `curvature` is the Lipschitz constant of its gradient. */
  readonly smooth?: { curvature: number; gradient(x: Float64Array, out: Float64Array): void };
  /** @internal For a sum over runs of `grain` entries; `part` sums between two multiples of it. */
  readonly separable?: { grain: number; part(from: number, to: number): ProxFunction };
  /** @internal It is never below zero, so a value of zero is optimal. */
  readonly nonnegative?: boolean;
  /** @internal Set on weight·½‖x‖² and weight·‖x‖₁, which a method may treat by their meaning. */
  readonly form?: { type: 'squared-l2' | 'l1'; weight: number };
  /** @internal Set on the indicator of a set. */
  readonly set?: ConstraintSet;
}
