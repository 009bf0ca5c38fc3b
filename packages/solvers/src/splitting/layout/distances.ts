import { kernels } from '@proxfleet/kernels/internal';
import type { Share } from './share.js';
import { Stack } from './stack.js';

/** Collective. The distance of each constraint's operator·x − target from its set. */
export function distancesOf({ domain, terms, pieces }: Share, x: Float64Array) {
  const stack = new Stack(
    domain,
    pieces.filter(({ f }) => f.set),
  );
  const [misfits, squares] = [stack.vector(), new Float64Array(terms.length)];
  stack.misfit(x, misfits);
  stack.pieces.forEach((piece, k) => {
    const excess = new Float64Array(piece.rows.size);
    piece.f.set?.project(misfits.parts[k], excess);
    kernels.axpy(-1, misfits.parts[k], excess);
    if (stack.counts(piece)) squares[piece.term] += kernels.dot(excess, excess);
  });
  domain.comm.allreduce(squares);
  return terms.flatMap(({ name, f }, k) =>
    f.set ? { constraint: name, distance: Math.sqrt(squares[k]) } : [],
  );
}
