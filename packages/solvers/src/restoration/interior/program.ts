import type { Space } from '@proxfleet/collectives/internal';
import type { SymmetricMap } from '../../routines/conjugate-gradient.js';

/** Minimise ‖Kf − k‖₁ + smooth(f), over f ≥ 0 if `positive`. Any of these calls may be collective. */
export interface AbsoluteProgram {
  /** The range is sharded if the domain is. */
  domain: Space;
  range: Space;
  apply(f: Float64Array, out: Float64Array): void;
  applyAdjoint(y: Float64Array, out: Float64Array): void;
  target: Float64Array;
  /** A convex quadratic. */
  smooth?: {
    /** Gives the value over all ranks, and writes the gradient h. */
    evaluate(f: Float64Array, gradient: Float64Array): number;
    /** out += Q·x, for the Hessian Q. */
    addCurvature(x: Float64Array, out: Float64Array): void;
  };
  positive: boolean;
  /** Every entry of the first f, which must be positive if f has to be. */
  level: number;
  /** A typical size of f, for as long as f is zero. */
  scale: number;
  /** The least objective against which an error is measured, and an error that is only rounding. */
  floor: number;
  rounding: number;
  /** An approximate inverse of Q + diag(diagonal) + Kᵀ·diag(weights)·K, better as `order` grows. */
  preconditioner(weights: Float64Array, diagonal: Float64Array, order: number): SymmetricMap;
}
