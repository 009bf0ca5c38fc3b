import { kernels, type Shrinkage, type Square } from '@proxfleet/kernels/internal';
import type { ConcavePenalty } from '@proxfleet/prox/internal';
import { concavePart } from '../problem.js';
import type { ColumnView } from './column-store.js';
import { rowsOf } from './gram-product.js';

/** A move of x, and the change that it makes to a quadratic's state. */
export interface Direction {
  move: Float64Array;
  image: Float64Array;
}

/**
 * A block's smooth part, about the point where a descent starts. Its state is the change since then,
 * because the rounding of a whole residual or gradient would drown the small moves near the optimum.
 */
export interface Quadratic {
  state: Float64Array;
  /** The gradient at the start. */
  base: Float64Array;
  /** One pass of coordinate descent over `order`. Returns the largest violation that it met. */
  sweep(penalty: Shrinkage, order: Int32Array, x: Float64Array): number;
  /** Adds a move's change of the state to `image`, at the cost of its nonzeros. It may overwrite `move`. */
  addImage(move: Float64Array, image: Float64Array): void;
  /** The vector whose product with the state is its share of a direction's slope, and with an image the curvature. */
  probe(direction: Direction): Float64Array;
}

/** Works on the columns themselves, and follows the residual. A pass costs the columns' entries. */
export function onColumns(
  { lines, select, adjustment }: ColumnView,
  squares: Float64Array,
  base: Float64Array,
): Quadratic {
  const { means, scales, mask } = adjustment;
  const state = new Float64Array(lines.length);
  return {
    base,
    state,
    sweep: (penalty, order, x) =>
      kernels.sweepColumns(lines, select, adjustment, squares, base, penalty, order, x, state),
    addImage(move, image) {
      if (scales) kernels.multiply(scales, move, move);
      kernels.addLines(lines, move, image, select);
      if (means) kernels.addConstant(-kernels.dot(means, move), image);
      if (mask) kernels.multiply(mask, image, image);
    },
    probe: ({ image }) => image,
  };
}

/** Works on the Gram block, and follows the gradient. A pass costs a row for each entry that moves. */
export function onGram(gram: Square, base: Float64Array): Quadratic {
  const state = new Float64Array(gram.size);
  return {
    base,
    state,
    sweep: (penalty, order, x) => kernels.sweepGram(gram, base, penalty, order, x, state),
    addImage: (move, image) => kernels.addLines(rowsOf(gram), move, image),
    probe: ({ move }) => move,
  };
}

/**
 * Puts y back to `start`, where the gradient is the quadratic's base, unless a fresh product shows
 * that the objective has not risen. At the limit of rounding a solver's running totals can mislead it.
 */
export function keepUnlessWorse(
  quadratic: Quadratic,
  penalty: Shrinkage,
  start: Float64Array,
  y: Float64Array,
): void {
  const { l1, ridge } = penalty;
  const concave = concavePart(penalty);
  const direction = { move: y.slice(), image: new Float64Array(quadratic.state.length) };
  kernels.axpy(-1, start, direction.move);
  quadratic.addImage(direction.move.slice(), direction.image);
  let rise = 0.5 * Math.abs(kernels.dot(quadratic.probe(direction), direction.image));
  let size = 0;
  for (let j = 0; j < y.length; j++) {
    const slope = (quadratic.base[j] + 0.5 * ridge * (y[j] + start[j])) * direction.move[j];
    const from = Math.abs(start[j]);
    const to = Math.abs(y[j]);
    rise += slope + (concave ? concaveRise(concave, from, to) : l1 * (to - from));
    size += Math.abs(slope);
  }
  if (!(rise <= 1e-12 * size && size < Infinity)) y.set(start);
}

/** Over a short move the difference of the values is mostly rounding, and the middle slope is exact. */
function concaveRise(term: ConcavePenalty, from: number, to: number): number {
  const short = Math.abs(to - from) < 1e-6 * from;
  return short ? term.slope((from + to) / 2) * (to - from) : term.value(to) - term.value(from);
}
