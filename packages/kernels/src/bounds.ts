// What the projection methods need of large systems of inequalities.
import { checkLength } from './checks.js';
import { checkLines, eachEntry, type Lines } from './lines.js';

/** Weighted intervals. Bounds of one number hold for all entries. */
export interface Intervals {
  lower: Float64Array;
  upper: Float64Array;
  weights: Float64Array;
}

/**
 * For e, the amount by which z + t·h lies outside the intervals: out = weights∘e, and `sums` gains
 * ⟨out, e⟩ and ⟨out, h⟩, which are twice the penalty ½Σ weights·e² and its slope in t.
 */
export function excessAlong(
  { lower, upper, weights }: Intervals,
  z: Float64Array,
  t: number,
  h: Float64Array,
  out: Float64Array,
  sums: Float64Array,
): void {
  if (lower.length !== 1) checkLength('lower', lower, z.length);
  checkLength('upper', upper, lower.length);
  for (const [name, array] of Object.entries({ weights, h, out }))
    checkLength(name, array, z.length);
  checkLength('sums', sums, 2);
  const stride = lower.length === 1 ? 0 : 1;
  let [squares, slope] = [0, 0];
  for (let i = 0; i < z.length; i++) {
    const at = z[i] + t * h[i];
    const excess = at - Math.min(Math.max(at, lower[i * stride]), upper[i * stride]);
    out[i] = weights[i] * excess;
    squares += out[i] * excess;
    slope += out[i] * h[i];
  }
  sums[0] += squares;
  sums[1] += slope;
}

/** `dotLines` with each entry squared. */
export function dotSquares(lines: Lines, v: Float64Array, out: Float64Array): void {
  checkLines(lines);
  checkLength('v', v, lines.length);
  checkLength('out', out, lines.count);
  out.fill(0);
  for (let k = 0; k < lines.count; k++)
    eachEntry(lines, k, (i, value) => (out[k] += value * value * v[i]));
}

/** `addLines` with each entry squared. */
export function addSquares(lines: Lines, factors: Float64Array, out: Float64Array): void {
  checkLines(lines);
  checkLength('factors', factors, lines.count);
  checkLength('out', out, lines.length);
  for (let k = 0; k < lines.count; k++)
    eachEntry(lines, k, (i, value) => (out[i] += factors[k] * value * value));
}

/**
 * Solves (diag(1/steps) + the part of a square matrix below its diagonal)·x = x in place. `across`
 * says that the lines are rows.
 */
export function solveLower(
  lines: Lines,
  across: boolean,
  steps: Float64Array,
  x: Float64Array,
): void {
  checkLines(lines);
  checkLength('steps', steps, lines.count);
  checkLength('x', x, lines.count);
  checkLength('x', x, lines.length);
  for (let k = 0; k < lines.count; k++) {
    if (across) eachEntry(lines, k, (i, value) => i < k && (x[k] -= value * x[i]));
    x[k] *= steps[k];
    if (!across) eachEntry(lines, k, (i, value) => i > k && (x[i] -= value * x[k]));
  }
}
