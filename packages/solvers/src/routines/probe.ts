import type { IndexMap } from '@proxfleet/core/internal';

/** A mean over this many random products gives the norms of rows or columns to within a fifth or so. */
export const PROBES = 12;

/** Fills `out` with noise of unit variance that depends on global indices, not on the ranks. */
export function fillProbe(out: Float64Array, map: IndexMap, seed: number): void {
  let at = 0;
  for (const [start, end] of map.runs) {
    for (let index = start; index < end; index++) {
      let hash = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(seed + 1, 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
      hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
      out[at++] = ((hash ^ (hash >>> 16)) / 2 ** 31) * Math.sqrt(3);
    }
  }
}

/** The root mean square of each entry of `product` over the probes. */
export function probedNorms(length: number, product: (seed: number) => Float64Array): Float64Array {
  const squares = new Float64Array(length);
  for (let seed = 0; seed < PROBES; seed++) {
    const values = product(seed);
    for (let i = 0; i < length; i++) squares[i] += values[i] * values[i];
  }
  return squares.map((sum) => Math.sqrt(sum / PROBES));
}
