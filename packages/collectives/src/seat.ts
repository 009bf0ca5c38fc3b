import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { sharedArray } from '@proxfleet/core/internal';
import type { Reduction } from './communicator.js';

/** Numbers in one rank's slot. Longer vectors pass through it in pieces. */
export const SLOT = 1 << 16;
/** Numbers kept before each slot to say which collective its rank is in; one cache line. */
export const HEADER = 8;

/** All that a worker thread needs to become one rank of a solve. */
export interface Seat {
  node: number;
  /** This rank's place in its node. */
  thread: number;
  /** Ranks on each node. */
  threads: readonly number[];
  crowded: boolean;
  gate: Int32Array;
  /** Two slots a rank, used in turn, so that a short collective needs just one barrier. */
  slots: Float64Array;
  /** The leader's ports to the other ranks of its node, or another rank's one port to the leader. */
  peers: MessagePort[];
  /** To the main thread. */
  main: MessagePort;
}

/** What a rank sends its main thread: the leader's part in a collective between nodes, or news. */
export type RankMessage =
  | { type: 'allreduce'; values: Float64Array; reduction: Reduction; verdict: number }
  | { type: 'allgather'; values: Float64Array; lengths: number[]; verdict: number }
  | { type: 'exchange'; values: Float64Array }
  | { type: 'news'; news: unknown };

/** The seats of one node, each with the main thread's end of its port. */
export function arrangeSeats(
  common: Pick<Seat, 'node' | 'threads' | 'crowded' | 'gate'>,
): { seat: Seat; port: MessagePort }[] {
  const size = common.threads[common.node];
  const slots = sharedArray(Float64Array, 2 * size * (HEADER + SLOT));
  const channels = Array.from({ length: size - 1 }, () => new MessageChannel());
  return Array.from({ length: size }, (_, thread) => {
    const { port1: port, port2: main } = new MessageChannel();
    const peers = thread === 0 ? channels.map(({ port1 }) => port1) : [channels[thread - 1].port2];
    return { seat: { ...common, thread, slots, peers, main }, port };
  });
}
