// The multipliers as one vector, term after term, which does not depend on the partition.
import { Space, type SavedVector } from '@proxfleet/collectives/internal';
import type { CastTerm } from '../roles.js';
import type { Stack, Stacked } from './stack.js';

/** Where each term's multipliers start, and after them the total. */
function startsOf(terms: readonly CastTerm[]): number[] {
  let end = 0;
  return [0, ...terms.map(({ role, operator }) => (end += role === 'dual' ? operator.rows : 0))];
}

/** Collective. */
export function saveDuals(stack: Stack, terms: readonly CastTerm[], y: Stacked): SavedVector {
  const starts = startsOf(terms);
  const values = new Float64Array(starts[terms.length]);
  stack.pieces.forEach((piece, k) => {
    if (stack.counts(piece)) piece.rows.place(y.parts[k], values.subarray(starts[piece.term]));
  });
  stack.domain.comm.allreduce(values);
  return { length: values.length, values };
}

export function restoreDuals(
  stack: Stack,
  terms: readonly CastTerm[],
  saved: SavedVector,
  y: Stacked,
): void {
  const starts = startsOf(terms);
  const values = new Space(starts[terms.length]).restore(saved);
  stack.pieces.forEach(({ rows, term }, k) => rows.pick(values.subarray(starts[term]), y.parts[k]));
}
