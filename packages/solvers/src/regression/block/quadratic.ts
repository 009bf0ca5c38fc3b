import { kernels, type Shrinkage, type Square } from '@proxfleet/kernels';
import type { ColumnView } from './column-store.js';
import { rowsOf } from './gram-product.js';

/** A move of x, and the change that it makes to a quadratic's state. */
export interface Direction {
  move: Float64Array;
  image: Float64Array;
}

/** A block's smooth part, with a vector that is affine in x and kept up to date as x moves. */
export interface Quadratic {
  state: Float64Array;
  /** The part of the gradient that the state does not account for. */
  base?: Float64Array;
  /** One pass of coordinate descent over `order`. Returns the largest violation that it met. */
  sweep(penalty: Shrinkage, order: Int32Array, x: Float64Array): number;
  /** Adds a move's change of the state to `image`, at the cost of its nonzeros. It may overwrite `move`. */
  addImage(move: Float64Array, image: Float64Array): void;
  /** The vector whose product with the state is its share of a direction's slope, and with an image the curvature. */
  probe(direction: Direction): Float64Array;
}

/**
 * Works on the columns themselves, at the cost of their entries. Its state is the change of the
 * residual and not the residual, whose rounding would drown the small moves near the optimum.
 */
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

/** Works on the Gram block, and keeps the gradient. A pass costs a row for each entry that moves. */
export function onGram(gram: Square, gradient: Float64Array): Quadratic {
  return {
    state: gradient,
    sweep: (penalty, order, x) => kernels.sweepGram(gram, penalty, order, x, gradient),
    addImage: (move, image) => kernels.addLines(rowsOf(gram), move, image),
    probe: ({ move }) => move,
  };
}
