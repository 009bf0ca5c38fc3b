// An allgather in which only the root gives anything is a broadcast down a binomial tree, so
// neither of these needs an exchange of its own.
import type { Communicator } from './communicator.js';

export interface Winner {
  score: number;
  index: number;
  /** The rank that offered it. */
  rank: number;
}

/** The highest of the ranks' scores, with ties to the lowest global index. NaN wins, to be seen. */
export function argmax(comm: Communicator, score: number, index: number): Winner {
  return comm
    .allgather(Float64Array.of(score, index))
    .map(([score, index], rank) => ({ score, index, rank }))
    .reduce((best, offer) => {
      const tied = offer.score === best.score && offer.index < best.index;
      return tied || offer.score > best.score || Number.isNaN(offer.score) ? offer : best;
    });
}

/** Overwrites `values` with those of rank `root`, which may change from call to call. */
export function broadcast(comm: Communicator, values: Float64Array, root: number): void {
  const parts = comm.allgather(comm.rank === root ? values : values.subarray(0, 0));
  if (comm.rank !== root) values.set(parts[root]);
}
