import { checkEntries, entry, type Entries } from '../entries.js';
import { secularRoot } from '../secular.js';
import type { ConstraintSet } from '../set.js';

/** ‖x − center‖₂ ≤ radius. */
export function ball(radius: number, center: Entries = 0): ConstraintSet {
  checkEntries('radius', radius, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  return {
    project(x, out) {
      let squares = 0;
      for (let i = 0; i < x.length; i++) squares += (x[i] - entry(center, i)) ** 2;
      if (Math.sqrt(squares) <= radius) return out.set(x);
      const factor = radius / Math.sqrt(squares);
      for (let i = 0; i < x.length; i++)
        out[i] = entry(center, i) + factor * (x[i] - entry(center, i));
    },
  };
}

/** Σ weights[i]·(x[i] − center[i])² ≤ 1. */
export function ellipsoid(weights: Float64Array, center: Entries = 0): ConstraintSet {
  checkEntries('weight', weights, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  const roots = weights.map(Math.sqrt);
  const pulls = new Float64Array(weights.length);
  return {
    project(x, out) {
      for (let i = 0; i < x.length; i++) pulls[i] = roots[i] * (x[i] - entry(center, i));
      const multiplier = secularRoot(pulls, weights, 1, x.length);
      if (multiplier === 0) return out.set(x);
      for (let i = 0; i < x.length; i++)
        out[i] = entry(center, i) + (x[i] - entry(center, i)) / (1 + multiplier * weights[i]);
    },
  };
}
