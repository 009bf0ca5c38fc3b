// Filters along one axis, as banded matrices with the boundary folded in.
import type { Band } from '@proxfleet/kernels/internal';

export type ImageBoundary = 'periodic' | 'reflect';

const wrapped = (index: number, size: number) => ((index % size) + size) % size;

/** Builds a band from its weight at each place and offset. */
function tabulate(size: number, reach: number, at: (place: number, offset: number) => number) {
  const taps = 2 * reach + 1;
  const weights = new Float64Array(size * taps);
  for (let place = 0; place < size; place++) {
    for (let t = 0; t < taps; t++) weights[place * taps + t] = at(place, t - reach);
  }
  const middle = (size >> 1) * taps;
  let edge = 0;
  for (let place = 0; place < size; place++) {
    for (let t = 0; t < taps; t++) {
      if (weights[place * taps + t] !== weights[middle + t])
        edge = Math.max(edge, Math.min(place + 1, size - place));
    }
  }
  return { size, reach, edge, weights };
}

function weightAt({ reach, weights }: Band, place: number, offset: number): number {
  return Math.abs(offset) > reach ? 0 : weights[place * (2 * reach + 1) + reach + offset];
}

/** out[i] = Σ taps[t]·x[i + t − reach], for an odd number of taps. Reflection has x[−1] = x[0]. */
export function bandOf(size: number, taps: ArrayLike<number>, boundary: ImageBoundary): Band {
  const reach = taps.length >> 1;
  if (boundary === 'periodic') return tabulate(size, reach, (_, offset) => taps[reach + offset]);
  return tabulate(size, reach, (place, offset) => {
    const source = place + offset;
    if (source < 0 || source >= size) return 0;
    let sum = 0;
    for (const image of [source, -1 - source]) {
      for (let t = wrapped(image - place + reach, 2 * size); t < taps.length; t += 2 * size)
        sum += taps[t];
    }
    return sum;
  });
}

export function transposed(band: Band): Band {
  const { size, reach } = band;
  return tabulate(size, reach, (place, offset) =>
    weightAt(band, wrapped(place + offset, size), -offset),
  );
}

/** Row i of `first` times row i + shift of `second`, entry by entry; zero where there is no such row. */
export function overlap(first: Band, second: Band, shift: number): Band {
  const { size, reach } = first;
  return tabulate(size, reach, (place, offset) =>
    place + shift < 0 || place + shift >= size
      ? 0
      : weightAt(first, place, offset) * weightAt(second, place + shift, offset - shift),
  );
}

export function rowsOf({ reach, weights }: Band, from: number, to: number): Band {
  const [size, taps] = [to - from, 2 * reach + 1];
  return { size, reach, edge: size, weights: weights.subarray(from * taps, to * taps) };
}
