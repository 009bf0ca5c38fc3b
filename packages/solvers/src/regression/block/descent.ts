import { kernels, type Shrinkage, type Square } from '@proxfleet/kernels';
import { Anderson } from './anderson.js';
import type { ColumnView } from './column-store.js';
import { gramProduct } from './gram-product.js';

/** A block's smooth part, with whatever it keeps up to date as x moves. */
export interface Quadratic {
  /** One pass over `order` (default: all). Returns the largest violation that it met. */
  sweep(penalty: Shrinkage, order: Int32Array | undefined, x: Float64Array): number;
  /** Makes the move if the smooth part then rises by less than `allowance`. */
  tryMove(move: Float64Array, allowance: number): boolean;
}

/** Works on the columns themselves, and keeps the residual. A pass costs the columns' entries. */
export function onColumns(
  { lines, select, adjustment }: ColumnView,
  squares: Float64Array,
  residual: Float64Array,
): Quadratic {
  const { means, scales, mask } = adjustment;
  const image = new Float64Array(residual.length);
  return {
    sweep: (penalty, order, x) =>
      kernels.sweepColumns(lines, select, adjustment, squares, penalty, order, x, residual),
    tryMove(move, allowance) {
      if (scales) kernels.multiply(scales, move, move);
      kernels.addLines(lines, move, image.fill(means ? -kernels.dot(means, move) : 0), select);
      if (mask) kernels.multiply(mask, image, image);
      const better = kernels.dot(image, residual) + 0.5 * kernels.dot(image, image) < allowance;
      if (better) kernels.axpy(1, image, residual);
      return better;
    },
  };
}

/** Works on the Gram block, and keeps the gradient. A pass costs a row for each entry that moves. */
export function onGram(gram: Square, gradient: Float64Array): Quadratic {
  const image = new Float64Array(gram.size);
  return {
    sweep: (penalty, order, x) => kernels.sweepGram(gram, penalty, order, x, gradient),
    tryMove(move, allowance) {
      gramProduct(gram, move, image);
      const better = kernels.dot(move, gradient) + 0.5 * kernels.dot(move, image) < allowance;
      if (better) kernels.axpy(1, image, gradient);
      return better;
    },
  };
}

/**
 * Cyclic coordinate descent with Anderson extrapolation every few passes, kept only if the objective
 * falls (Bertrand and Massias, 2021). Passes between extrapolations skip the zeros. It ends when a
 * pass over the whole block meets no violation above `goal`, or after about `maxPasses`.
 */
export function descend(
  quadratic: Quadratic,
  penalty: Shrinkage,
  x: Float64Array,
  goal: number,
  maxPasses: number,
): { reached: boolean; passes: number } {
  const anderson = new Anderson(x.length);
  const [guess, move, nonzeros] = [x.slice(), x.slice(), new Int32Array(x.length)];
  for (let passes = 1; ; passes++) {
    const reached = quadratic.sweep(penalty, undefined, x) <= goal;
    if (reached || passes >= maxPasses) return { reached, passes };
    let count = 0;
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) nonzeros[count++] = j;
    const order = nonzeros.subarray(0, count);

    anderson.restart(x);
    do passes++;
    while (quadratic.sweep(penalty, order, x) > goal && !anderson.record(x));
    if (!anderson.extrapolate(guess)) continue;
    let saving = 0;
    for (let j = 0; j < x.length; j++) {
      // Beyond zero the extrapolation's linear model is wrong, so an entry stops there.
      if (guess[j] * x[j] <= 0) guess[j] = 0;
      move[j] = guess[j] - x[j];
      saving -= move[j] * (penalty.l1 * Math.sign(x[j]) + 0.5 * penalty.ridge * (guess[j] + x[j]));
    }
    if (quadratic.tryMove(move, saving)) x.set(guess);
  }
}
