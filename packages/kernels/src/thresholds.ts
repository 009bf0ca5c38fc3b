// Maps that see an entry through its magnitude. An entry is `width` numbers: 1, or 2 if complex.
// In each, `out` may be `x`, and NaN stays NaN.
import { check, checkLength } from './checks.js';

function countEntries(width: number, x: Float64Array): number {
  check((width === 1 || width === 2) && x.length % width === 0, 'width', 'is out of range');
  return x.length / width;
}

function sizeOf(width: number, x: Float64Array, j: number): number {
  return width === 1 ? Math.abs(x[j]) : Math.sqrt(x[2 * j] ** 2 + x[2 * j + 1] ** 2);
}

/** Takes `cut(t, j)` off each magnitude t, stopping at zero. */
function shorten(
  width: number,
  x: Float64Array,
  out: Float64Array,
  cut: (t: number, j: number) => number,
): void {
  const count = countEntries(width, x);
  checkLength('out', out, x.length);
  for (let j = 0; j < count; j++) {
    const t = sizeOf(width, x, j);
    const loss = cut(t, j);
    for (let i = j * width; i < (j + 1) * width; i++)
      out[i] = t <= loss ? 0 : x[i] - loss * (x[i] / t);
  }
}

/** One number for each entry. */
export function magnitudes(width: number, x: Float64Array, out: Float64Array): void {
  checkLength('out', out, countEntries(width, x));
  for (let j = 0; j < out.length; j++) out[j] = sizeOf(width, x, j);
}

/** The soft threshold at level·weights[j]. */
export function shrinkWeighted(
  width: number,
  level: number,
  weights: Float64Array,
  x: Float64Array,
  out: Float64Array,
): void {
  checkLength('weights', weights, countEntries(width, x));
  shorten(width, x, out, (_, j) => level * weights[j]);
}

/**
 * The proximal map of the multiple of (t + ε)^p whose slope at zero is κ·ε. It is single-valued for
 * κ(1 − p) < 1, and Newton's method then falls to the root u = z/ε + 1 of u + κ·u^(p − 1) = t/ε + 1.
 */
export function shrinkSmoothedLp(
  width: number,
  p: number,
  κ: number,
  ε: number,
  x: Float64Array,
  out: Float64Array,
): void {
  shorten(width, x, out, (t) => {
    if (!(t > κ * ε)) return κ * ε;
    const c = t / ε + 1;
    for (let u = c; ;) {
      const pull = κ * u ** (p - 1);
      const fall = (u + pull - c) / (1 - ((1 - p) * pull) / u);
      if (!(fall > 1e-14 * u)) return ε * pull;
      u -= fall;
    }
  });
}

/** ((t² + ε²)/unit²)^power, once for each of an entry's numbers. */
export function smoothedPowers(
  width: number,
  power: number,
  ε: number,
  unit: number,
  x: Float64Array,
  out: Float64Array,
): void {
  const count = countEntries(width, x);
  checkLength('out', out, x.length);
  for (let j = 0; j < count; j++) {
    const value = ((sizeOf(width, x, j) / unit) ** 2 + (ε / unit) ** 2) ** power;
    for (let i = j * width; i < (j + 1) * width; i++) out[i] = value;
  }
}
