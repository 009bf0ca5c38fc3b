/** Turns one rank's parts of some sums into the whole sums, in place. It may be collective. */
export type Complete = (sums: Float64Array) => void;

/** The points at which a convex function is at most zero. */
export interface LevelSet {
  value(x: Float64Array): number;
  /** Overwrites `out` with any subgradient at x. */
  subgradient(x: Float64Array, out: Float64Array): void;
  /** A β for which the function less ½β‖x‖² is still convex. Default: 0. */
  readonly modulus?: number;
}

/** A closed set with an exact projection. Only `project` is required. */
export interface ConstraintSet {
  /** out = a point of the set that is nearest to x; `out` may be `x`. */
  project(x: Float64Array, out: Float64Array): void;
  /** @internal For a product of intervals: the set of the entries `from` up to `to`. */
  intervals?(from: number, to: number): ConstraintSet;
  /** @internal The ends of those intervals. One number holds for all entries. */
  readonly bounds?: { lower: Float64Array; upper: Float64Array };
  /** @internal The same set, on the entries `from` up to `to` of a vector spread over ranks. */
  part?(from: number, to: number, complete: Complete): ConstraintSet;
  /** @internal For the relaxed methods, which otherwise take the distance to the set. */
  readonly level?: LevelSet;
  /** Only feasibility jobs take such a set, and they then prove no infeasibility. */
  readonly nonconvex?: boolean;
}
