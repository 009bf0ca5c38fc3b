import { kernels, type Square } from '@proxfleet/kernels/internal';
import { gramProduct } from './gram-product.js';
import type { BlockProblem } from './homotopy.js';

const SETTLED = 1e-4;

/**
 * Moves y, which starts at the anchor, towards a block's optimum by diagonally scaled FISTA, until
 * its support and size settle. That saves the homotopy most of its pivots.
 */
export function warmStart(
  gram: Square,
  squares: Float64Array,
  { anchor, gradient, penalty }: BlockProblem,
  y: Float64Array,
): void {
  const norms = squares.map(Math.sqrt);
  const L = 1.1 * scaledNorm(gram, norms);
  const [w, move, c] = [y.slice(), y.slice(), y.slice()];
  for (let step = 0, t = 1, calm = 0; step < 200; step++) {
    kernels.combine(1, w, -1, anchor, move);
    gramProduct(gram, move, c);
    const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    const small = SETTLED * Math.sqrt(kernels.dot(y, y));
    let change = 0;
    calm++;
    for (let j = 0; j < y.length; j++) {
      const pull = L * squares[j] * w[j] - c[j] - gradient[j];
      const excess = Math.max(0, (penalty.positive ? pull : Math.abs(pull)) - penalty.l1);
      const value = excess && (Math.sign(pull) * excess) / (L * squares[j] + penalty.ridge);
      if (Math.abs(value) > small !== Math.abs(y[j]) > small) calm = 0;
      change += (value - y[j]) ** 2;
      w[j] = value + ((t - 1) / next) * (value - y[j]);
      y[j] = value;
    }
    t = next;
    if (calm >= 5 && Math.sqrt(change) <= small) return;
  }
}

/** The norm of the block scaled to a unit diagonal, from 15 power steps. */
function scaledNorm(gram: Square, norms: Float64Array): number {
  let v = norms.map((_, j) => 1 + Math.sin(j * j) / 2);
  const image = v.slice();
  let estimate = 1;
  for (let step = 0; step < 15; step++) {
    const length = Math.sqrt(kernels.dot(v, v));
    gramProduct(
      gram,
      v.map((value, j) => value / (length * norms[j])),
      image,
    );
    v = image.map((value, j) => value / norms[j]);
    estimate = Math.sqrt(kernels.dot(v, v));
  }
  return estimate >= 1 ? estimate : norms.length;
}
