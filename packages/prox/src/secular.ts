import type { Complete } from './set.js';

const sums = new Float64Array(2);

/**
 * The t ≥ 0 at which Σ (a[i]/(d[i]·t + c))² over the first `size` entries falls to 1, or 0 if it
 * starts no higher. The reciprocal of its root is concave, so Newton's method rises to t from zero.
 */
export function secularRoot(
  a: Float64Array,
  d: Float64Array,
  c: number,
  size: number,
  complete?: Complete,
): number {
  let t = 0;
  for (let step = 0; step < 200; step++) {
    let [squares, slope] = [0, 0];
    for (let i = 0; i < size; i++) {
      const share = 1 / (d[i] * t + c);
      const square = (a[i] * share) ** 2;
      squares += square;
      slope += square * d[i] * share;
    }
    if (complete) {
      sums.set([squares, slope]);
      complete(sums);
      [squares, slope] = sums;
    }
    const move = ((Math.sqrt(squares) - 1) * squares) / slope;
    if (!(move > 1e-15 * t)) break;
    t += move;
  }
  return t;
}
