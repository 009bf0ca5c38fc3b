import { kernels } from '@proxfleet/kernels/internal';
import {
  boxPlaces,
  coarseShape,
  complexified,
  entriesIn,
  wavelet,
  WAVELETS,
  type Operator,
  type WaveletOptions,
} from '@proxfleet/operators/internal';
import * as z from 'zod';
import type { Coils } from './coils.js';

/** A level splits a band only if each of its sides is at least this long. */
const SHORTEST_SPLIT = 8;
const MOST_LEVELS = 4;

export const waveletOptions = {
  wavelet: z.enum(WAVELETS).default('db4').describe('haar, db2 or db4.'),
  levels: z.int().min(1).max(12).optional().describe("The wavelet's levels. Default: up to 4."),
};

export function levelsFor(shape: readonly number[]): number {
  const fitting = 1 + Math.floor(Math.log2(Math.min(...shape) / SHORTEST_SPLIT));
  return Math.max(1, Math.min(MOST_LEVELS, fitting));
}

/** The orthonormal transform of one complex image. */
export function imageWavelet(shape: readonly number[], options: WaveletOptions): Operator {
  return complexified(wavelet(shape, { ...options, levels: options.levels ?? levelsFor(shape) }));
}

/** Soft thresholding of wavelet details, with one coefficient of all coils as a group. */
export class WaveletShrinkage {
  private readonly transform: Operator;
  private readonly coarse: Int32Array;
  private readonly factors: Float64Array;

  constructor(
    shape: readonly number[],
    private readonly coils: Coils,
    options: WaveletOptions,
  ) {
    const { levels = levelsFor(shape) } = options;
    this.transform = imageWavelet(shape, options);
    this.coarse = boxPlaces(
      coarseShape(shape, { levels }),
      shape,
      shape.map(() => 0),
    );
    this.factors = new Float64Array(entriesIn(shape));
  }

  /** Collective. `out` may be `images`. */
  apply(threshold: number, images: Float64Array, out: Float64Array): void {
    const { coils, transform, factors } = this;
    coils.each([images, out], (image, coefficients) => transform.apply(image, coefficients));
    coils.power(out, factors);
    kernels.shrinkingFactors(threshold, factors);
    for (const place of this.coarse) factors[place] = 1;
    kernels.weighImages(factors, out);
    coils.each([out], (coefficients) => transform.applyAdjoint(coefficients, coefficients));
  }
}
