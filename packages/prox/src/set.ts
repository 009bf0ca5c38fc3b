/** A closed set with an exact projection. Only `project` is required. */
export interface ConstraintSet {
  /** out = a point of the set that is nearest to x; `out` may be `x`. */
  project(x: Float64Array, out: Float64Array): void;
  /** For a product of intervals: the set of the entries `from` up to `to`. */
  intervals?(from: number, to: number): ConstraintSet;
  readonly nonconvex?: boolean;
}
