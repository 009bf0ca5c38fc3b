import type { Communicator, Space } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import type * as z from 'zod';
import type { Iteration, State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { SplitProblem } from './problem.js';

/** `columns`, `blocks` and `strips` all deal out the variables, and are named for what those are. */
export const PARTITIONS = ['rows', 'terms', 'columns', 'blocks', 'strips'] as const;
export type Partition = (typeof PARTITIONS)[number];

export interface SplitBeginning {
  tolerance: number;
  /** Whole. Default: zero. */
  start?: Float64Array;
  /** From `save`, on any rank count. It takes the place of `start`. */
  saved?: State;
}

export interface SplitIteration extends Iteration {
  /** Where `solution` lives. */
  readonly domain: Space;
  /** Goes on from the current point after the penalties have changed. */
  reweigh(): void;
  /** Collective. How far the point is from each constraint, in the job's units. */
  distances?(x: Float64Array): { constraint: string; distance: number }[];
}

/** How a method divides a problem: a line of `extent` places, of which each rank gets a run. */
export interface SplitPlan {
  partition: Partition;
  reason: string;
  extent: number;
  /** Takes the operators' blocks that the run needs, and no more, so that a loader can note them. */
  visit(run: Run): void;
  /** Collective. */
  begin(comm: Communicator, run: Run, beginning: SplitBeginning): SplitIteration;
}

export interface SplitMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  /** Why it cannot solve the problem, as the rest of a sentence that starts with its id. */
  refuses(problem: SplitProblem): string | undefined;
  plan(problem: SplitProblem, options: z.output<Schema>, asked?: Partition): SplitPlan;
}
