// Approximate inverses of μEᴴE + λDᴴD + γI, for periodic differences D.
import { kernels } from '@proxfleet/kernels/internal';
import {
  asComplex,
  circulant,
  differenceSpectrum,
  fourier,
  realPart,
} from '@proxfleet/operators/internal';
import type { SymmetricMap } from '../routines/conjugate-gradient.js';
import type { Encoding } from './encoding.js';

export const PRECONDITIONERS = ['circulant', 'jacobi', 'none'] as const;

/** The reciprocals of a diagonal. Where it vanishes so does the matrix, and the entry is left out. */
export function reciprocals(diagonal: Float64Array): Float64Array {
  const least = 1e-12 * diagonal.reduce((most, value) => Math.max(most, value), 0);
  return diagonal.map((value) => (value > least ? 1 / value : 0));
}

/** Collective. The diagonal of F·EᴴE·Fᴴ: the mask, correlated with the maps' power spectrum. */
export function encodedSpectrum({ volume, maps, sampling }: Encoding): Float64Array {
  const { coils, pixels, data } = volume;
  const transform = fourier(data.shape);
  const [spectra, power] = [new Float64Array(maps.length), new Float64Array(pixels)];
  coils.each([maps, spectra], (map, spectrum) => transform.apply(map, spectrum));
  coils.power(spectra, power);
  const factors = [asComplex(power), asComplex(sampling.spectrum)];
  for (const factor of factors) transform.apply(factor, factor);
  const product = new Float64Array(2 * pixels);
  kernels.gatherCoils(factors[0], factors[1], product);
  transform.applyAdjoint(product, product);
  return realPart(product, 1 / Math.sqrt(pixels));
}

/** Divides each pixel by a real diagonal. */
export function jacobi(diagonal: Float64Array): SymmetricMap {
  const inverse = reciprocals(diagonal);
  return (r, out) => {
    out.set(r);
    if (inverse.length > 0) kernels.weighImages(inverse, out);
  };
}

/** Collective. */
export function sensePreconditioner(
  kind: (typeof PRECONDITIONERS)[number],
  encoding: Encoding,
  [mu, lambda, gamma]: readonly number[],
): SymmetricMap | undefined {
  const { coils, pixels, data } = encoding.volume;
  if (kind === 'none') return undefined;
  if (kind === 'circulant') {
    const rough = differenceSpectrum(data.shape);
    const diagonal = encodedSpectrum(encoding).map((k, p) => mu * k + lambda * rough[p] + gamma);
    return circulant(data.shape, reciprocals(diagonal));
  }
  const power = new Float64Array(pixels);
  coils.power(encoding.maps, power);
  const sampled = kernels.sum(encoding.sampling.spectrum) / pixels;
  return jacobi(power.map((it) => mu * sampled * it + 2 * data.shape.length * lambda + gamma));
}
