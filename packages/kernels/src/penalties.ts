import { checkLength } from './checks.js';

/** Of the values above `level`, `out` receives their count and sum, then Σw and Σw² for w = value − level. */
export function excess(values: Float64Array, level: number, out: Float64Array): void {
  checkLength('out', out, 4);
  let [count, sum, over, squares] = [0, 0, 0, 0];
  for (const value of values) {
    if (value <= level) continue;
    count++;
    sum += value;
    over += value - level;
    squares += (value - level) ** 2;
  }
  out.set([count, sum, over, squares]);
}

/** The global minimiser over z ≥ 0 of step·SCAD(z) + ½(z − t)², and the smaller one on a tie. */
export function scadProx(λ: number, a: number, t: number, step: number): number {
  const soft = Math.max(t - step * λ, 0);
  if (step < a - 1) {
    if (t > a * λ) return t;
    return soft <= λ ? soft : ((a - 1) * t - step * a * λ) / (a - 1 - step);
  }
  // So long a step makes the middle piece concave, and the minimum lies on an outer one.
  const [low, high] = [Math.min(soft, λ), Math.max(t, a * λ)];
  const lowCost = step * λ * low + 0.5 * (low - t) ** 2;
  const highCost = 0.5 * (step * (a + 1) * λ * λ + (high - t) ** 2);
  return highCost < lowCost ? high : low;
}

/** The largest t that `lpProx` sends to zero (Marjanovic and Solo, 2012). */
export function lpThreshold(weight: number, p: number): number {
  if (p === 1) return weight;
  return ((2 - p) / (2 - 2 * p)) * (2 * weight * (1 - p)) ** (1 / (2 - p));
}

/** The same for weight·z^p, with a step of 1. */
export function lpProx(weight: number, p: number, t: number): number {
  if (t <= lpThreshold(weight, p)) return 0;
  // z + weight·p·z^(p − 1) − t is convex, so Newton's method falls from t to its larger root.
  for (let z = t; ;) {
    const pull = weight * p * z ** (p - 1);
    const fall = (z - t + pull) / (1 - ((1 - p) * pull) / z);
    if (!(fall > 1e-9 * z)) return z - fall;
    z -= fall;
  }
}
