import { kernels } from '@proxfleet/kernels/internal';
import type { Piece } from '../layout/share.js';
import type { Model } from './model.js';

/** How much a piece's function changes when its term's argument goes from zero to this length. */
export function responseOf({ f, rows }: Piece, length: number): number {
  const z = new Float64Array(rows.size);
  const atZero = f.value(z);
  const entry = length / Math.sqrt(rows.total);
  // Signs alternate, as total variation ignores a constant.
  for (let i = 0; i < z.length; i++) z[i] = i % 2 === 0 ? entry : -entry;
  const change = Math.abs(f.value(z) - atZero);
  return Number.isFinite(change) ? change : 0;
}

/**
 * A first γ in the problem's own units: X²/2F, where X is the size of x that the targets and sets
 * suggest and F the objective at that size. For a lone least-squares term that is 1/‖A‖². Collective.
 */
export function naturalStep(model: Model, x: Float64Array): number {
  const { domain, terms, norms } = model;
  const counted = [model.smooth, model.primal, model.dual].flatMap((stack) =>
    stack.pieces.filter((piece) => stack.counts(piece)),
  );
  const squares = new Float64Array(terms.length);
  for (const { f, rows, target, term } of counted) {
    const wanted = new Float64Array(rows.size);
    f.set?.project(target?.map((value) => -value) ?? wanted, wanted);
    if (target) kernels.axpy(1, target, wanted);
    squares[term] += kernels.dot(wanted, wanted);
  }
  domain.comm.allreduce(squares);
  const suggested = squares.reduce((most, sum, k) => Math.max(most, sum / norms[k] ** 2 || 0), 0);
  const size = Math.sqrt(suggested) || domain.norm(x) || 1;
  const objective = new Float64Array(1);
  for (const piece of counted)
    if (!piece.f.set) objective[0] += responseOf(piece, norms[piece.term] * size);
  domain.comm.allreduce(objective);
  const step = size ** 2 / (2 * objective[0]);
  return step > 0 && step < Infinity ? step : 1;
}
