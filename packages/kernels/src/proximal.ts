// Proximal maps. In each, `out` may be `x`, and NaN stays NaN.
import { check, checkCount, checkLength } from './checks.js';

/** Moves each entry into its interval. A bound of one number holds for all entries. */
export function clip(
  lower: Float64Array,
  upper: Float64Array,
  x: Float64Array,
  out: Float64Array,
): void {
  checkLength('out', out, x.length);
  if (lower.length !== 1) checkLength('lower', lower, x.length);
  checkLength('upper', upper, lower.length);
  const stride = lower.length === 1 ? 0 : 1;
  for (let i = 0; i < x.length; i++)
    out[i] = Math.min(Math.max(x[i], lower[i * stride]), upper[i * stride]);
}

/** Shortens each run of `size` entries by `threshold`, in the 2-norm. */
export function shrinkRuns(
  size: number,
  threshold: number,
  x: Float64Array,
  out: Float64Array,
): void {
  checkCount('size', size);
  check(size > 0 && x.length % size === 0, 'x', 'has the wrong length');
  checkLength('out', out, x.length);
  for (let start = 0; start < x.length; start += size) {
    let squares = 0;
    for (let i = start; i < start + size; i++) squares += x[i] * x[i];
    const norm = Math.sqrt(squares);
    const factor = norm > threshold ? 1 - threshold / norm : 0;
    for (let i = start; i < start + size; i++) out[i] = factor * x[i];
  }
}

/**
 * Minimises Σ (z[i] − x[i])²/(2·steps[i]) + weight·Σ|z[i + 1] − z[i]| exactly in linear time, by the
 * dynamic programme of Johnson (2013). `work` has eight numbers for each entry.
 *
 * The derivative of the best cost so far is piecewise linear. Its knots, each with the change of
 * slope and of offset there, lie in a deque; each entry cuts the derivative off at ±weight.
 */
export function denoiseLine(
  weight: number,
  steps: Float64Array,
  x: Float64Array,
  out: Float64Array,
  work: Float64Array,
): void {
  const n = x.length;
  checkLength('steps', steps, n);
  checkLength('out', out, n);
  checkLength('work', work, 8 * n);
  const [KNOT, SLOPE, OFFSET, LOW, HIGH] = [0, 2 * n, 4 * n, 6 * n, 7 * n];
  for (let k = 0, left = n, right = n - 1; k < n; k++) {
    const before = k > 0 ? weight : 0;
    const level = k < n - 1 ? weight : 0;
    let a = 1 / steps[k];
    let b = -a * x[k] - before;
    let c = a;
    let d = -a * x[k] + before;
    for (; left <= right && a * work[KNOT + left] + b <= -level; left++) {
      a += work[SLOPE + left];
      b += work[OFFSET + left];
    }
    for (; left <= right && c * work[KNOT + right] + d >= level; right--) {
      c -= work[SLOPE + right];
      d -= work[OFFSET + right];
    }
    work[KNOT + --left] = work[LOW + k] = (-level - b) / a;
    work[SLOPE + left] = a;
    work[OFFSET + left] = b + level;
    work[KNOT + ++right] = work[HIGH + k] = (level - d) / c;
    work[SLOPE + right] = -c;
    work[OFFSET + right] = level - d;
  }
  for (let k = n - 1, z = work[HIGH - 1]; k >= 0; k--)
    out[k] = z = Math.max(work[LOW + k], Math.min(z, work[HIGH + k]));
}
