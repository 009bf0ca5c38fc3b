import type { SavedVector } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import type { Coding } from '@proxfleet/formats/internal';
import type { Iteration, MethodListing, PathPoint, State } from '@proxfleet/solvers/internal';

// What a job kind provides: a scan on the main thread, and a beginning on each rank.

/** How a problem divides, in terms that the planner can use without knowing its kind. */
export interface Layout {
  partition: string;
  reason: string;
  /** How many things are dealt out: rows, columns, terms and so on. */
  extent: number;
  /** The work in each of them; nothing if it is the same for all. */
  weights(): Promise<Uint32Array | undefined>;
  /** Deal in small turns, because neighbours are alike, and not as one range a node. */
  interleave: boolean;
  /** Multiplications in one pass over the problem; fewer if the method makes few passes. */
  work: number;
  /** Bytes that divide among the nodes, and bytes that each node and each rank needs besides. */
  bytes: { sharded: number; node: number; rank: number };
  /** Set where a caller's own code must stay on one rank, with the reason. */
  indivisible?: string;
  /** The rank runs in the caller's thread, because its code cannot be sent to another. */
  inCaller?: boolean;
}

export interface Scan<Input> {
  method: MethodListing;
  /** Lines for the user on what was read and assumed. */
  notes: string[];
  layout: Layout;
  /** Result fields that are known before the solve. */
  details: Details;
  /**
   * Reads a node's share as the files store it. The function it gives does any conversion that the
   * method needs, which counts as solving, and returns what the ranks get.
   */
  load(runs: readonly Run[], signal?: AbortSignal): Promise<() => Input>;
}

/** The result fields that depend on the kind. */
export interface Details {
  /** On the ½‖·‖² scale, however it was given. */
  lambda?: number;
  intercept?: number;
  /** The bound on ‖x‖₁, and the size of the noise, as given or as estimated. */
  radius?: number;
  noise?: number;
  /** ‖Ax − b‖. */
  misfit?: number;
  /** Those with A or Aᵀ, where a kind counts them. */
  products?: number;
  /** The input was BART's, so x is also written as `x.cfl`, with these dimensions. */
  cflShape?: number[];
  /** The problem is not convex, so `converged` means stationary. */
  nonconvex?: boolean;
  path?: PathPoint[];
  /** The sizes of the blocks that x holds end to end. */
  blocks?: number[];
  /** How far x is from each constraint, in the job's units. */
  distances?: { constraint: string; distance: number }[];
  /** How a data set's columns became the matrix's. */
  coding?: Coding;
}

/** PNG files of the answer, and of the input to show beside it. */
export interface Pictures {
  image: Uint8Array;
  input?: Uint8Array;
}

export interface Answer {
  x: SavedVector;
  shape: number[];
  complex: boolean;
  details: Details;
  /** Lines for the user on what the ranks found. Of these two, only rank 0's count. */
  notes?: string[];
  pictures?: Pictures;
}

export interface RankSettings {
  tolerance: number;
  saved?: State;
}

export interface RankRun {
  iteration: Iteration;
  /** Collective. Turns this rank's part of the final point into the whole answer. */
  conclude(x: Float64Array): Answer;
}
