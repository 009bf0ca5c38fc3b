import { checkLength } from './checks.js';
import { lpProx, scadProx } from './penalties.js';

/** The separable penalty l1·|x| + ½·ridge·x², with x ≥ 0 if `positive`. */
export interface Shrinkage {
  l1: number;
  ridge: number;
  positive: boolean;
  /** For the sweeps alone, with no ridge: the penalty is SCAD with this a and threshold l1, or l1·|x|^p. */
  a?: number;
  p?: number;
}

/** The minimiser of ½·curvature·x² − pull·x + penalty(x). */
export function minimise(
  { l1, ridge, positive, a, p }: Shrinkage,
  pull: number,
  curvature: number,
): number {
  if (a || p) {
    const t = (positive ? Math.max(pull, 0) : Math.abs(pull)) / curvature;
    const size = p ? lpProx(l1 / curvature, p, t) : scadProx(l1, a ?? 0, t, 1 / curvature);
    return size && Math.sign(pull) * size;
  }
  if (pull > l1) return (pull - l1) / (curvature + ridge);
  return pull < -l1 && !positive ? (pull + l1) / (curvature + ridge) : 0;
}

/** The penalty's proximal map with step 1; `out` may be `x`. NaN stays NaN. */
export function shrink(penalty: Shrinkage, x: Float64Array, out: Float64Array): void {
  checkLength('out', out, x.length);
  for (let i = 0; i < x.length; i++) out[i] = Number.isNaN(x[i]) ? NaN : minimise(penalty, x[i], 1);
}

/**
 * What a certificate needs to know of x and the data term's gradient. With h = gradient + ridge·x
 * and ψ the distance of −h from the subdifferential of the rest, `out` receives four sums and three
 * maxima: Σ|x|, Σx², Σh·x, Σψ²; the largest |h| (−h if positive, and at least 0), ψ and weights·ψ.
 */
export function optimality(
  { l1, ridge, positive }: Shrinkage,
  x: Float64Array,
  gradient: Float64Array,
  weights: Float64Array | undefined,
  out: Float64Array,
): void {
  checkLength('gradient', gradient, x.length);
  checkLength('weights', weights, x.length);
  checkLength('out', out, 7);
  out.fill(0);
  for (let j = 0; j < x.length; j++) {
    const h = gradient[j] + ridge * x[j];
    const pull = positive ? -h : Math.abs(h);
    const violation = x[j] === 0 ? Math.max(pull - l1, 0) : Math.abs(h + l1 * Math.sign(x[j]));
    out[0] += Math.abs(x[j]);
    out[1] += x[j] * x[j];
    out[2] += h * x[j];
    out[3] += violation * violation;
    out[4] = Math.max(out[4], pull);
    out[5] = Math.max(out[5], violation);
    out[6] = Math.max(out[6], violation * (weights?.[j] ?? 1));
  }
}

/** A residual has become `factor` times what it was, plus a vector of this 2-norm and ∞-norm. */
export interface Drift {
  factor: number;
  length: number;
  peak: number;
}

/**
 * The true gradient's entry j lies within doubts[j]/weights[j] of `gradient`'s. This multiplies both
 * by the factor, and adds to the doubt what the drift can do to a unit column of entries[j] nonzeros.
 * It then lists in `out` the entries with a nonzero weight whose pull may reach l1, sets their doubts
 * to zero, and returns how many there are.
 */
export function staleGradients(
  { l1, positive }: Shrinkage,
  { factor, length, peak }: Drift,
  gradient: Float64Array,
  doubts: Float64Array,
  weights: Float64Array,
  entries: Float64Array,
  out: Int32Array,
): number {
  checkLength('entries', entries, gradient.length);
  checkLength('doubts', doubts, gradient.length);
  checkLength('weights', weights, gradient.length);
  checkLength('out', out, gradient.length);
  let count = 0;
  for (let j = 0; j < gradient.length; j++) {
    gradient[j] *= factor;
    doubts[j] = factor * doubts[j] + Math.min(length, peak * Math.sqrt(entries[j]));
    const pull = positive ? -gradient[j] : Math.abs(gradient[j]);
    if (!(weights[j] > 0) || (l1 - pull) * weights[j] > doubts[j]) continue;
    out[count++] = j;
    doubts[j] = 0;
  }
  return count;
}

/**
 * Fills `out`, in rising order, with the zeros of x that score highest by (pull − l1)·weight, ties
 * to the lowest index, and returns how many. Only a pull above `floor` and a nonzero weight count.
 */
export function strongestZeros(
  { l1, positive }: Shrinkage,
  x: Float64Array,
  gradient: Float64Array,
  weights: Float64Array,
  floor: number,
  out: Int32Array,
): number {
  checkLength('gradient', gradient, x.length);
  checkLength('weights', weights, x.length);
  const found: { index: number; score: number }[] = [];
  for (let index = 0; index < x.length; index++) {
    const pull = positive ? -gradient[index] : Math.abs(gradient[index]);
    if (pull > floor && x[index] === 0 && weights[index] !== 0) {
      found.push({ index, score: (pull - l1) * weights[index] });
    }
  }
  const best = found.sort((a, b) => b.score - a.score).slice(0, out.length);
  out.set(Int32Array.from(best, ({ index }) => index).sort());
  return best.length;
}
