import type { Communicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { boxPlaces, pickPairs, placesOf, stridesOf } from '@proxfleet/operators/internal';
import type { Calibration } from '../data.js';

/** Windows in one product, few enough to stay in the cache. */
const BATCH = 64;

/** The centre of the data, at most `side` long on each axis. */
export function cropped({ shape, values }: Calibration, coils: number, side: number): Calibration {
  const box = shape.map((size) => Math.min(size, side));
  const places = boxPlaces([...box, coils], [...shape, coils]);
  const kept = new Float64Array(2 * places.length);
  pickPairs(places, values, kept);
  return { shape: box, values: kept };
}

/** The mean of a square complex matrix's diagonal, which is real. */
export function meanDiagonal(matrix: Float64Array, size: number): number {
  let trace = 0;
  for (let i = 0; i < size; i++) trace += matrix[2 * i * (size + 1)];
  return trace / size;
}

/**
 * Collective. (I + H/ε)⁻¹, where H = BᴴB, the rows of B are all the windows that fit in the data,
 * and ε is `ridge` times H's mean eigenvalue. Its index runs over a window's places and then the
 * coils. It is close to the projection onto the linear relations that every window obeys.
 */
export function windowRelations(
  comm: Communicator,
  { shape, values }: Calibration,
  window: readonly number[],
  coils: number,
  ridge: number,
): Float64Array {
  const strides = stridesOf([...shape, coils]);
  const entries = placesOf([...window, coils], strides);
  const fits = shape.map((size, axis) => size - window[axis] + 1);
  const corners = placesOf(fits, strides).filter((_, k) => k % comm.size === comm.rank);
  const size = entries.length;
  const [gram, term] = [new Float64Array(2 * size * size), new Float64Array(2 * size * size)];
  for (let first = 0; first < corners.length; first += BATCH) {
    const batch = corners.subarray(first, first + BATCH);
    const rows = new Float64Array(2 * batch.length * size);
    for (const [k, corner] of batch.entries())
      pickPairs(entries, values.subarray(2 * corner), rows.subarray(2 * k * size));
    const product = { rows: size, inner: batch.length, columns: size, adjoint: true };
    kernels.complexProducts(product, rows, rows, term);
    kernels.axpy(1, term, gram);
  }
  comm.allreduce(gram);
  kernels.invertShifted(size, 1, 1 / (ridge * meanDiagonal(gram, size) || 1), gram);
  return gram;
}
