import type * as z from 'zod';
import type { State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { ImageStack } from './layout/image-stack.js';
import type { FeasibilityProblem } from './problem.js';
import type { LeastViolation } from './proximity/least-violation.js';
import type { ViolationGauge } from './violation.js';

/** A problem as one rank sees it. */
export interface Setting {
  problem: FeasibilityProblem;
  /** All the constraints. */
  stack: ImageStack;
  /** Each constraint's ‖B‖², from below. */
  squaredNorms: Float64Array;
  /** Collective. The same to several digits, even for a method with `roughNorms`. */
  fineSquaredNorms(): Float64Array;
  /** Each constraint's first row among all, and then their number. */
  starts: number[];
  gauge: ViolationGauge;
  /** This rank's parts of the first point, which the method keeps and changes, and of `nearest`. */
  x: Float64Array;
  nearest?: Float64Array;
  /** From the method's `save`, on any rank count. */
  saved?: State;
}

/** A method at work. It keeps its point in the setting's `x`; the run does all the judging. */
export interface Stepper {
  /** `count` steps have gone before. */
  step(count: number): void;
  /** What it needs besides x in order to go on. */
  save?(): State;
  /** Collective. With `nearest`: the relative residual of the conditions for that, at x. */
  optimality?(): number;
  /** Set if the method is itself the search that can show infeasibility. */
  search?: LeastViolation;
}

/** What a method can take beyond convex sets with projections. */
export type Ability = 'nonconvex' | 'levels' | 'nearest' | 'superiorize';

export interface FeasibilityMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  abilities: readonly Ability[];
  /** It projects x itself on the sets that have no operator, so each rank must hold those. */
  projectsDirectly?: boolean;
  /** Its steps do not rest on the operators' norms, so a rough estimate will do. */
  roughNorms?: boolean;
  /** The default of `tol` with `nearest`, if that differs. */
  nearestTolerance?: number;
  /** Collective. */
  begin(setting: Setting, options: z.output<Schema>): Stepper;
}
