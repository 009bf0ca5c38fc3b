import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { checkEntries, entry, partOf, type Entries } from '../entries.js';
import type { ConstraintSet } from '../set.js';

/** lower ≤ x ≤ upper. */
export function box(lower: Entries = -Infinity, upper: Entries = Infinity): ConstraintSet {
  const [length = 1, other = length] = [lower, upper].flatMap((bound) =>
    typeof bound === 'number' ? [] : bound.length,
  );
  if (other !== length)
    throw new ProxfleetError('input', `The box has ${length} lower and ${other} upper bounds.`);
  const [low, high] = [lower, upper].map((bound) =>
    typeof bound === 'number' ? new Float64Array(length).fill(bound) : bound,
  );
  const at = low.findIndex((bound, i) => !(bound <= high[i] && high[i] - bound >= 0));
  if (at >= 0) {
    const place = length > 1 ? ` at entry ${at + 1} (counting from 1)` : '';
    const bounds = `lower is ${entry(lower, at)} and upper is ${entry(upper, at)}`;
    throw new ProxfleetError('input', `The box holds no number${place}: ${bounds}.`);
  }
  return {
    project: (x, out) => kernels.clip(low, high, x, out),
    bounds: { lower: low, upper: high },
    intervals: (from, to) => box(partOf(lower, from, to), partOf(upper, from, to)),
  };
}

/** x = value. */
export function point(value: Entries): ConstraintSet {
  checkEntries('value', value, 'finite');
  return box(value, value);
}
