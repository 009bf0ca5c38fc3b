import { kernels } from '@proxfleet/kernels/internal';
import type { GramBlock } from './gram-block.js';
import { gramProduct } from './gram-product.js';

/** A move on a float32 Gram block is trusted if it meets this share of its columns' own curvature. */
const TRUSTED = 1e-4;

/** Whether a sample's curvature is near enough to the true one for steps to gain quickly. */
function resembles(sampled: number, exact: number): boolean {
  return exact <= 1.5 * sampled && sampled <= 1.5 * exact;
}

function curvature(gram: GramBlock, move: Float64Array): number {
  const image = new Float64Array(move.length);
  gramProduct(gram.matrix, move, image);
  return kernels.dot(move, image);
}

/** Whether the curvature along a move stands well clear of the Gram block's rounding. */
export function wellCurved(gram: GramBlock, from: Float64Array, to: Float64Array): boolean {
  const [move, image] = [to.slice(), to.slice()];
  kernels.axpy(-1, from, move);
  kernels.multiply(gram.roster.pluck(gram.columns, 'square'), move, image);
  return curvature(gram, move) > TRUSTED * kernels.dot(move, image);
}

/** Whether the diagonal is near the columns' squared norms. A sample can miss a rare column. */
export function plausible({ matrix, roster, columns }: GramBlock): boolean {
  const squares = roster.pluck(columns, 'square');
  return squares.every((square, k) => resembles(matrix.values[k * (matrix.stride + 1)], square));
}

/** Whether the gradient has changed about as the block foretold, since the roster's `x` and `g`. */
export function borneOut(gram: GramBlock, x: Float64Array, g: Float64Array): boolean {
  const { roster, columns } = gram;
  const move = Float64Array.from(columns, (place) => roster.x[place] - x[place]);
  const change = Float64Array.from(columns, (place) => roster.g[place] - g[place]);
  return resembles(curvature(gram, move), kernels.dot(move, change));
}
