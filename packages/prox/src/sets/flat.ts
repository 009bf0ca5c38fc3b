import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { checkEntries } from '../entries.js';
import type { ConstraintSet } from '../set.js';
import { spreadable } from './spread.js';

/** `least` is the lowest excess over the offset that a projection takes away. */
function bounded(normal: Float64Array, offset: number, least: number): ConstraintSet {
  checkEntries('normal', normal, 'finite');
  checkEntries('offset', offset, 'finite');
  const squares = kernels.dot(normal, normal);
  if (squares === 0) throw new ProxfleetError('input', 'The normal must not be zero.');
  return spreadable(({ from, to, total }) => {
    const mine = normal.subarray(from, to);
    return {
      project(x, out) {
        const excess = Math.max(total(kernels.dot(mine, x)) - offset, least);
        kernels.combine(1, x, -excess / squares, mine, out);
      },
    };
  });
}

/** ⟨normal, x⟩ ≤ offset. */
export function halfspace(normal: Float64Array, offset = 0): ConstraintSet {
  return bounded(normal, offset, 0);
}

/** ⟨normal, x⟩ = offset. */
export function hyperplane(normal: Float64Array, offset = 0): ConstraintSet {
  return bounded(normal, offset, -Infinity);
}
