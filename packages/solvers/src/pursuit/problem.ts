import type { State } from '../driver/iteration.js';
import type { Magnitudes } from '../routines/reweighting.js';
import type { Constraint } from './constraint.js';
import type { PursuitPenalty, Term } from './penalty.js';

/** Minimise Σ term(|x_j|) under the constraint, as one rank sees it. */
export interface PursuitProblem {
  /** What methods work with, and what the job stated: one set, but perhaps by other equations. */
  constraint: Constraint;
  stated: Constraint;
  penalty: PursuitPenalty;
  term: Term;
  convex: boolean;
  /** The threshold of `scad` or the scale of `log`, and whether the job gave it. */
  lambda: number;
  lambdaGiven: boolean;
  tolerance: number;
  magnitudes: Magnitudes;
}

/** This rank's part of a point, and a positive multiple of the constraint's multiplier there. */
export interface Pair {
  x: Float64Array;
  y: Float64Array;
}

/** What is particular to a method: its way toward a good support. Any call may be collective. */
export interface Search extends Readonly<Pair> {
  /** Steps between assessments. */
  readonly interval: number;
  /** It has no more to do, and its steps do nothing. */
  readonly ended: boolean;
  /** Grows whenever it has a point that deserves a thorough fit. */
  readonly milestones?: number;
  /** Where it is in its schedule. */
  readonly label: string;
  /** Once it has ended, why that may be short of the answer. */
  readonly shortfall?: string;
  step(): void;
  /** x with the entries that seem to belong at zero set to zero. */
  sparse(out: Float64Array): void;
  save(): State;
}
