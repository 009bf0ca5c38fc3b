import { kernels } from '@proxfleet/kernels/internal';
import { fourier } from '../fourier.js';
import type { Operator } from '../operator.js';
import { circulant, type Filter } from './circulant.js';
import { boxPlaces, entriesIn, pickPairs, placePairs, realPart, separable } from './places.js';

/** AᴴWA for one coil, where A takes samples of k-space and W weighs them. */
export interface Sampling {
  normal: Filter;
  /** The eigenvalues of the nearest circulant matrix, with zero frequency at index 0. */
  spectrum: Float64Array;
}

/**
 * For a `nufft`, AᴴWA is a convolution, which an FFT of twice the size applies with no gridding.
 * The nearest circulant matrix is that of Chan (1988).
 */
export function toeplitz(
  shape: readonly number[],
  trajectory: Float64Array,
  transform: Operator,
  weights: Float64Array,
): Sampling {
  const doubled = shape.map((size) => 2 * size);
  const pixels = entriesIn(shape);
  const padded = new Float64Array(2 * entriesIn(doubled));
  const [part, folded] = [new Float64Array(2 * pixels), new Float64Array(2 * pixels)];
  const samples = new Float64Array(2 * weights.length);
  // The response is found one orthant at a time, so that the gridding need not double again.
  for (let orthant = 0; orthant < 2 ** shape.length; orthant++) {
    const corner = shape.map((size, axis) => ((orthant >> axis) & 1) * size);
    const moves = shape.map((size, axis) => (2 * Math.PI * ((size >> 1) - corner[axis])) / size);
    weights.forEach((weight, s) => {
      const at = s * shape.length;
      const phase = moves.reduce((sum, move, axis) => sum + move * trajectory[at + axis], 0);
      samples[2 * s] = weight * Math.cos(phase);
      samples[2 * s + 1] = weight * Math.sin(phase);
    });
    transform.applyAdjoint(samples, part);
    placePairs(boxPlaces(shape, doubled, corner), part, padded);
    const shares = separable(shape, 'product', (d, n, axis) => (corner[axis] ? d : n - d) / n);
    kernels.weighImages(shares, part);
    kernels.axpy(1, part, folded);
  }
  fourier(doubled).apply(padded, padded);
  fourier(shape).apply(folded, folded);
  const convolve = circulant(doubled, realPart(padded, Math.SQRT2 ** shape.length));
  const places = boxPlaces(shape, doubled);
  return {
    spectrum: realPart(folded),
    normal(x, out) {
      placePairs(places, x, padded.fill(0));
      convolve(padded, padded);
      pickPairs(places, padded, out);
    },
  };
}
