import type * as z from 'zod';
import type { State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { PursuitPenalty } from './penalty.js';
import type { PursuitProblem, Search } from './problem.js';

/** What is known of a basis-pursuit problem before any of it is loaded. */
export interface PursuitTraits {
  rows: number;
  columns: number;
  complex: boolean;
  penalty: PursuitPenalty;
}

export interface Beginning<Options> {
  options: Options;
  /** This rank's part of a first point, which the method may keep and change. */
  start?: Float64Array;
  /** From `save`, on any rank count. It takes the place of `start`. */
  saved?: State;
}

export interface PursuitMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  /** The nonconvex penalties that it takes. Every method takes ℓ1. */
  penalties: readonly PursuitPenalty['type'][];
  /** Why it cannot solve such a problem, as the rest of a sentence that starts with its id. */
  refuses?(traits: PursuitTraits): string | undefined;
  begin(problem: PursuitProblem, beginning: Beginning<z.output<Schema>>): Search;
}

/** The part of a listing that the methods which project share. */
export const projecting = {
  kinds: ['basis-pursuit'],
  partitions: {
    columns:
      'one allreduce of a vector of rows and one of a few numbers; once, unless AAᵀ = νI, the Gram matrix of the rows',
  },
  serial:
    'Factoring AAᵀ and solving with it, up to 4,096 rows; past that, conjugate gradients divide. One long transform does not divide.',
  tolerance: 1e-6,
};
