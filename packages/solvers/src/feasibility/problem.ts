import type { Operator } from '@proxfleet/operators';
import type { ConstraintSet, ProxFunction } from '@proxfleet/prox';

/** A set with a projection, a level function, or both. */
export type Region = Partial<ConstraintSet>;

/** operator·x lies in the set. */
export interface Constraint {
  /** Its place in the job. */
  name: string;
  operator: Operator;
  set: Region;
}

/** Find an x that meets every constraint; with `nearest`, the one nearest that point. */
export interface FeasibilityProblem {
  size: number;
  constraints: readonly Constraint[];
  nearest?: Float64Array;
  /** f(operator·x), which perturbations of the iterates should lower. */
  superiorize?: { operator: Operator; functions: ProxFunction[] };
}

export function isConvex({ constraints }: FeasibilityProblem): boolean {
  return constraints.every(({ set }) => !set.nonconvex);
}
