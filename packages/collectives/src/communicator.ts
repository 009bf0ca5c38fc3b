export type Reduction = 'sum' | 'min' | 'max';

/** The ranks of one node, which can see the same memory. These calls send nothing between nodes. */
export interface NodeGroup {
  /** Rank 0 of a node is its leader. */
  readonly rank: number;
  readonly size: number;
  /** Waits for the node's other ranks, and makes their writes to shared arrays visible. */
  barrier(): void;
  /**
   * Runs `make` on the leader alone and gives every rank of the node its result. Shared arrays in
   * it stay one copy; the rest is cloned. No rank returns before all have called.
   */
  share<T>(make: () => T): T;
}

/**
 * How a rank meets the others. Every rank must make the same calls in the same order, and each
 * gets the same bits back; a call out of step is an error, not a hang.
 */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  readonly nodes: number;
  readonly node: NodeGroup;
  /** Collectives so far, not counting those of `node`. */
  readonly rounds: number;
  /**
   * What `judge` gave on rank 0 as the latest collective began. Decisions that rest on a clock or a
   * signal travel this way, at no extra round, so that all ranks act on them at the same point.
   */
  readonly verdict: number;
  judge: () => number;
  /** Combines `values` entry by entry over all ranks, in place. */
  allreduce(values: Float64Array, reduction?: Reduction): void;
  /**
   * Every rank's `values`, of any lengths, in rank order. They are views of memory that the node
   * shares: read them before the next collective, and never write them.
   */
  allgather(values: Float64Array): Float64Array[];
  /**
   * Passes numbers to both neighbours on the ring of ranks, in place: `forward` becomes the previous
   * rank's, and `backward` the next rank's. All have one length. The verdict stays as it was, since
   * nothing from rank 0 reaches the others.
   */
  exchange(forward: Float64Array, backward: Float64Array): void;
}
