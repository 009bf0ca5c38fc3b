// Penalties that are concave in each entry's magnitude t ≥ 0, and so shrink large entries less than ℓ1.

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
  const value = (t: number) => {
    const bent = Math.min(t, a * λ);
    return t <= λ ? λ * t : λ * bent - (bent - λ) ** 2 / (2 * (a - 1));
  };
  return {
    value,
    slope: (t) => Math.min(λ, Math.max(a * λ - t, 0) / (a - 1)),
    bend: (t) => (t > λ && t < a * λ ? -1 / (a - 1) : 0),
    prox(t, step) {
      const soft = Math.max(t - step * λ, 0);
      if (step < a - 1) {
        if (t > a * λ) return t;
        return soft <= λ ? soft : ((a - 1) * t - step * a * λ) / (a - 1 - step);
      }
      // So long a step makes the middle piece concave, and the minimum lies on an outer one.
      const [low, high] = [Math.min(soft, λ), Math.max(t, a * λ)];
      const cost = (z: number) => step * value(z) + 0.5 * (z - t) ** 2;
      return cost(high) < cost(low) ? high : low;
    },
  };
}

/** The largest t that the proximal map of weight·t^p sends to zero (Marjanovic and Solo, 2012). */
export function lpThreshold(weight: number, p: number): number {
  if (p === 1) return weight;
  return ((2 - p) / (2 - 2 * p)) * (2 * weight * (1 - p)) ** (1 / (2 - p));
}

/** λ·t^p, for 0 < p ≤ 1. */
export function lp(λ: number, p: number): ConcavePenalty {
  let [lastStep, threshold] = [NaN, NaN];
  return {
    value: (t) => λ * t ** p,
    slope: (t) => λ * p * t ** (p - 1),
    bend: (t) => λ * p * (p - 1) * t ** (p - 2),
    prox(t, step) {
      if (step !== lastStep) [lastStep, threshold] = [step, lpThreshold(step * λ, p)];
      if (t <= threshold) return 0;
      // z + step·slope(z) − t is convex, so Newton's method falls from t to its larger root.
      for (let z = t; ;) {
        const pull = step * λ * p * z ** (p - 1);
        const fall = (z - t + pull) / (1 - ((1 - p) * pull) / z);
        if (!(fall > 1e-9 * z)) return z - fall;
        z -= fall;
      }
    },
  };
}
