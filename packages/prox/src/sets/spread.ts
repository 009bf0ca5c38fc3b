import type { Complete, ConstraintSet } from '../set.js';

/** The entries of a vector that one rank holds. `total` adds a number up over the ranks. */
export interface Stretch {
  from: number;
  to: number;
  complete: Complete;
  total: (partial: number) => number;
}

/** A set from one recipe that serves a whole vector, and any rank's stretch of it. */
export function spreadable(make: (stretch: Stretch) => ConstraintSet): ConstraintSet {
  function part(from: number, to: number, complete: Complete): ConstraintSet {
    const sum = new Float64Array(1);
    const total = (partial: number) => (complete(sum.fill(partial)), sum[0]);
    return make({ from, to, complete, total });
  }
  return { ...part(0, Infinity, () => {}), part };
}
