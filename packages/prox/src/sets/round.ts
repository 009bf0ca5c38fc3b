import { checkEntries, entry, partOf, type Entries } from '../entries.js';
import { secularRoot } from '../secular.js';
import type { ConstraintSet, LevelSet } from '../set.js';
import { spreadable, type Stretch } from './spread.js';

/** Σ weights[i]·(x[i] − center[i])² − bound. `least` is the least weight on any rank. */
function quadratic(
  { weights, center, least }: { weights: Entries; center: Entries; least: number },
  bound: number,
  total: Stretch['total'],
): LevelSet {
  return {
    modulus: 2 * least,
    value(x) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += entry(weights, i) * (x[i] - entry(center, i)) ** 2;
      return total(sum) - bound;
    },
    subgradient(x, out) {
      for (let i = 0; i < x.length; i++) out[i] = 2 * entry(weights, i) * (x[i] - entry(center, i));
    },
  };
}

/** ‖x − center‖₂ ≤ radius. */
export function ball(radius: number, center: Entries = 0): ConstraintSet {
  checkEntries('radius', radius, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  return spreadable(({ from, to, total }) => {
    const middle = partOf(center, from, to);
    const form = { weights: 1, center: middle, least: 1 };
    const squares = quadratic(form, 0, total);
    return {
      level: quadratic(form, radius ** 2, total),
      project(x, out) {
        const length = Math.sqrt(squares.value(x));
        if (length <= radius) return out.set(x);
        const factor = radius / length;
        for (let i = 0; i < x.length; i++)
          out[i] = entry(middle, i) + factor * (x[i] - entry(middle, i));
      },
    };
  });
}

/** Σ weights[i]·(x[i] − center[i])² ≤ 1. */
export function ellipsoid(weights: Float64Array, center: Entries = 0): ConstraintSet {
  checkEntries('weight', weights, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  const least = weights.reduce((low, weight) => Math.min(low, weight), weights[0] ?? 0);
  return spreadable(({ from, to, complete, total }) => {
    const [mine, middle] = [weights.subarray(from, to), partOf(center, from, to)];
    const roots = mine.map(Math.sqrt);
    const pulls = new Float64Array(mine.length);
    return {
      level: quadratic({ weights: mine, center: middle, least }, 1, total),
      project(x, out) {
        for (let i = 0; i < x.length; i++) pulls[i] = roots[i] * (x[i] - entry(middle, i));
        const multiplier = secularRoot(pulls, mine, 1, x.length, complete);
        if (multiplier === 0) return out.set(x);
        for (let i = 0; i < x.length; i++)
          out[i] = entry(middle, i) + (x[i] - entry(middle, i)) / (1 + multiplier * mine[i]);
      },
    };
  });
}
