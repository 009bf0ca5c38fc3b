import type { Space } from '@proxfleet/collectives/internal';
import {
  estimateSquaredNorm,
  largestEigenvalue,
  ShardedOperator,
} from '@proxfleet/operators/internal';
import { interrupted } from '../../driver/verdict.js';
import type { ImageStack } from './image-stack.js';
import type { Piece } from './piece.js';

function whole({ operator, holding, space }: Piece, { comm, map }: Space): ShardedOperator {
  if (holding === 'summed')
    return new ShardedOperator(operator, { comm, axis: 'columns', shard: map });
  if (holding !== 'sliced') return new ShardedOperator(operator);
  return new ShardedOperator(operator, { comm, axis: 'rows', shard: space.map });
}

/** Collective. Each of `count` constraints' ‖B‖², from below, by at most `maxSteps` steps. */
export function squaredNorms(
  { domain, pieces }: ImageStack,
  count: number,
  maxSteps: number,
): Float64Array {
  const squares = new Float64Array(count);
  const options = { maxSteps, tolerance: 1e-5, interrupted: () => interrupted(domain.comm) };
  for (const piece of pieces) {
    const found = piece.direct ? 1 : estimateSquaredNorm(whole(piece, domain), options);
    if (piece.holding === 'owned' || domain.comm.rank === 0) squares[piece.index] = found;
  }
  domain.comm.allreduce(squares);
  return squares;
}

/** The estimate is from below, so a step that rests on it is shortened by this. */
const MARGIN = 1.05;

/** Collective. A little more than ‖Σ weight·BᵀB‖. */
export function curvatureOf(stack: ImageStack, weights: Float64Array): number {
  const { domain } = stack;
  const images = stack.zeros();
  function normal(x: Float64Array, out: Float64Array): void {
    stack.apply(x, images);
    stack.gradient(images, weights, out);
  }
  const limits = { interrupted: () => interrupted(domain.comm) };
  return MARGIN * largestEigenvalue(domain, normal, limits);
}
