import { ratio } from '../routines/ratio.js';

/**
 * What a point x and some subgradients say of its objective F. If each g_i is a subgradient of term
 * i, then F(x) − F* ≤ slack + ‖Σg_i‖·‖x − x*‖, whichever steps gave them.
 */
export interface Evidence {
  /** Σ|term's value|. */
  objective: number;
  /** By how much the terms exceed the affine bounds that the g_i give, at x. */
  slack: number;
  /** ‖Σg_i‖, and the sum of the sizes of its parts. */
  imbalance: number;
  forces: number;
  /** ‖x‖. */
  size: number;
  /** The curvature of the differentiable terms, which multiplies the rounding of x in their g_i. */
  curvature: number;
}

/**
 * That bound as a share of the objective. For the unknown ‖x − x*‖ it takes ‖x‖, or the distance
 * over which the forces would change the objective by all of itself if that is longer.
 */
export function relativeGap(evidence: Evidence): number {
  const { objective, slack, forces, size, curvature } = evidence;
  const imbalance = Math.max(0, evidence.imbalance - 4 * Number.EPSILON * curvature * size);
  return Math.max(ratio(slack + imbalance * size, objective), ratio(imbalance, forces));
}

/**
 * An optimum of zero allows no relative error. A term counts as zero, to a tolerance t, if it is
 * below t times its value at a misfit of this share of its data.
 */
export const NEGLIGIBLE = 1e-6;
