import type { Axis } from '@proxfleet/core';
import type { z } from 'zod';
import type { Iteration, State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { Penalty, RegressionProblem } from './problem.js';

/** What is known of a regression problem before any of it is loaded. */
export interface RegressionTraits {
  rows: number;
  columns: number;
  /** How the matrix is held; an `operator` offers only products. */
  storage: 'dense' | 'sparse' | 'operator';
  complex: boolean;
  penalty: Penalty;
  positive: boolean;
  /** What fixes the strength of the penalty. Default: λ, given or cross-validated. */
  form?: 'lambda' | 'radius' | 'noise';
}

export interface RegressionIteration extends Iteration {
  /** Moves to another λ from the current point, keeping whatever is cached. */
  retune(lambda: number): void;
}

export interface Beginning<Options> {
  options: Options;
  tolerance: number;
  /** This rank's part of a first point, which the method may keep and change. Default: zero. */
  start?: Float64Array;
  /** From `save`, on any rank count. It takes the place of `start`. */
  saved?: State;
}

export interface RegressionMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  /** It reads single columns of a stored matrix, so sparse data must be compressed by columns. */
  needsColumns: boolean;
  /**
   * The penalties that it takes; it is never asked about others. `lp` with p = 1 and `l1-l2` with
   * η = 0 reach it as `l1`.
   */
  penalties: readonly Penalty['type'][];
  /** It solves for a radius and not for λ. Either way, an outer search gives it the other forms. */
  onBall?: boolean;
  /** Why it cannot solve such a problem, as the rest of a sentence that starts with its id. */
  refuses(traits: RegressionTraits): string | undefined;
  partition(traits: RegressionTraits): { axis: Axis; reason: string };
  begin(problem: RegressionProblem, beginning: Beginning<z.output<Schema>>): RegressionIteration;
}
