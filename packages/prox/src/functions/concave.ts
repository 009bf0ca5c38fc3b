// Penalties that are concave in each entry's magnitude t ≥ 0, and so shrink large entries less than ℓ1.
import { kernels } from '@proxfleet/kernels/internal';

export interface ConcavePenalty {
  value(t: number): number;
  /** The derivative; at zero, from the right. */
  slope(t: number): number;
  /** The second derivative, for t > 0. */
  bend(t: number): number;
  /** The global minimiser over z ≥ 0 of step·value(z) + ½(z − t)², and zero on a tie. */
  prox(t: number, step: number): number;
}

/** λt up to λ, then (2aλt − t² − λ²)/(2(a − 1)) up to aλ, then (a + 1)λ²/2 (Fan and Li, 2001). */
export function scad(λ: number, a: number): ConcavePenalty {
  return {
    value(t) {
      const bent = Math.min(t, a * λ);
      return t <= λ ? λ * t : λ * bent - (bent - λ) ** 2 / (2 * (a - 1));
    },
    slope: (t) => Math.min(λ, Math.max(a * λ - t, 0) / (a - 1)),
    bend: (t) => (t > λ && t < a * λ ? -1 / (a - 1) : 0),
    prox: (t, step) => kernels.scadProx(λ, a, t, step),
  };
}

/** The largest t that the proximal map of weight·t^p sends to zero. */
export const { lpThreshold } = kernels;

/** λ·t^p, for 0 < p ≤ 1. */
export function lp(λ: number, p: number): ConcavePenalty {
  let [lastStep, threshold] = [NaN, NaN];
  return {
    value: (t) => λ * t ** p,
    slope: (t) => λ * p * t ** (p - 1),
    bend: (t) => λ * p * (p - 1) * t ** (p - 2),
    prox(t, step) {
      if (step !== lastStep) [lastStep, threshold] = [step, lpThreshold(step * λ, p)];
      return t <= threshold ? 0 : kernels.lpProx(step * λ, p, t);
    },
  };
}
