import type { Axis } from '@proxfleet/core/internal';
import type { z } from 'zod';
import type { Iteration, State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { Penalty, RegressionProblem } from './problem.js';
import type { Form } from './settings.js';

/** What is known of a regression problem before any of it is loaded. */
export interface RegressionTraits {
  rows: number;
  columns: number;
  /** How the matrix is held; an `operator` offers only products. */
  storage: 'dense' | 'sparse' | 'operator';
  complex: boolean;
  penalty: Penalty;
  positive: boolean;
  form: Form;
}

export interface RegressionIteration extends Iteration {
  /** Moves to another λ, or radius, from the current point, keeping whatever is cached. */
  retune(strength: number): void;
  /** What only the iteration knows of its answer. Collective. */
  findings?(): Findings;
}

export interface Findings {
  lambda?: number;
  /** Lines for the user. */
  notes?: string[];
}

/** Starts a method whose options are settled. */
export type Begin = (
  problem: RegressionProblem,
  from: Pick<Beginning<unknown>, 'start' | 'saved'> & { tolerance?: number },
) => RegressionIteration;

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
  /**
   * What it takes in place of λ. A method for λ or for a radius gets the other forms from an outer
   * search; one for `noise` takes nothing else.
   */
  form?: 'radius' | 'noise';
  /** Why it cannot solve such a problem, as the rest of a sentence that starts with its id. */
  refuses(traits: RegressionTraits): string | undefined;
  /** The same, where it depends on the options. */
  refusesOptions?(options: z.output<Schema>, traits: RegressionTraits): string | undefined;
  partition(traits: RegressionTraits): { axis: Axis; reason: string };
  begin(problem: RegressionProblem, beginning: Beginning<z.output<Schema>>): RegressionIteration;
}

/** What the methods that need only products have in common in their listings. */
export const byProducts = {
  kinds: ['regression'],
  serial: 'Vector updates on the replicated side.',
  tolerance: 1e-6,
  needsColumns: false,
  refuses: () => undefined,
  partition: ({ rows, columns }) => ({
    axis: rows > columns ? 'rows' : 'columns',
    reason: `each step sends a vector of the short side, ${Math.min(rows, columns)} numbers`,
  }),
} satisfies Partial<RegressionMethod>;

export function needsReal({ complex }: RegressionTraits): string | undefined {
  return complex ? 'needs real data' : undefined;
}
