import { argmax, broadcast } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { ImageStack, Images } from '../layout/image-stack.js';
import { listing } from './listing.js';

export const selectiveListing = {
  ...listing,
  partitions: {
    sets: 'an arg-max, and a broadcast of a vector like x from the rank that won',
    rows: 'a few scalars, an arg-max, and an allreduce of a vector like x',
    columns: "an allreduce of the operators' rows, and a few scalars",
  },
  serial: 'The step itself, which uses one set. More ranks only speed up the search for it.',
};

export const dampingOption = z
  .number()
  .min(0)
  .default(0)
  .describe("Added to the step's divisor ‖Bᵀr‖², in its units.");

export interface Violator {
  /** ‖r‖² of the constraint, and that times its weight. */
  squares: number;
  score: number;
}

/**
 * Finds the constraint whose excess r has the largest weight·‖r‖², and writes its Bᵀr to `g`. Ties go
 * to the sets on x itself and then to the lowest index, so the choice does not depend on the ranks.
 */
export function mostViolated(
  stack: ImageStack,
  excess: Images,
  weights: Float64Array,
  g: Float64Array,
): Violator {
  const { domain, pieces } = stack;
  const { comm } = domain;
  const squares = excess.parts.map((r) => kernels.dot(r, r));
  const sliced = pieces.flatMap(({ space }, k) => (space.sharded ? k : []));
  if (sliced.length > 0) {
    const sums = Float64Array.from(sliced, (k) => squares[k]);
    comm.allreduce(sums);
    sliced.forEach((k, place) => (squares[k] = sums[place]));
  }
  const orders = pieces.map(({ index, direct }) => (direct ? index - weights.length : index));
  let mine = { score: 0, index: Infinity };
  pieces.forEach(({ index }, k) => {
    const score = weights[index] * squares[k];
    if (score > mine.score || (score === mine.score && orders[k] < mine.index))
      mine = { score, index: orders[k] };
  });
  // By columns every rank has seen every constraint.
  const winner = domain.sharded ? { ...mine, rank: 0 } : argmax(comm, mine.score, mine.index);
  if (!(winner.score > 0)) {
    g.fill(0);
    return { squares: 0, score: 0 };
  }

  const k = orders.indexOf(winner.index);
  if (k >= 0) pieces[k].operator.applyAdjoint(excess.parts[k], g);
  if (k < 0 || pieces[k].holding === 'owned') broadcast(comm, g, winner.rank);
  else if (!domain.sharded && pieces[k].holding === 'sliced') comm.allreduce(g);
  const weight = weights[(winner.index + weights.length) % weights.length];
  return { squares: winner.score / weight, score: winner.score };
}
