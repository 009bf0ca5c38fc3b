import { kernels } from '@proxfleet/kernels/internal';
import type { Tiles } from './tiles.js';

/** Where the bands part, in shares of the highest frequency. */
const [COARSE, FINE] = [0.15, 0.55];

/** A tile's mean squared cosine coefficient in three bands. White noise adds its variance to each. */
export interface Bands {
  coarse: number;
  middle: number;
  fine: number;
}

export function bandsOf({ height, width, count, values }: Tiles): Bands[] {
  const size = height * width;
  const spectra = new Float64Array(values.length);
  kernels.dct(Int32Array.of(count, height, width), Int32Array.of(1, 2), values, spectra);
  const bandAt = Uint8Array.from({ length: size }, (_, k) => {
    const frequency = (Math.floor(k / width) + (k % width)) / (height + width - 2);
    return frequency <= COARSE ? 0 : frequency <= FINE ? 1 : 2;
  });
  const sizes = [0, 1, 2].map((band) => bandAt.subarray(1).filter((it) => it === band).length || 1);
  return Array.from({ length: count }, (_, tile) => {
    const sums = [0, 0, 0];
    for (let k = 1; k < size; k++) sums[bandAt[k]] += spectra[tile * size + k] ** 2;
    return { coarse: sums[0] / sizes[0], middle: sums[1] / sizes[1], fine: sums[2] / sizes[2] };
  });
}
