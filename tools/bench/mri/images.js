// Images as row-major magnitudes, and how far apart they are.
import { readArray } from '@proxfleet/formats';
import { entriesIn, fourier, placesOf, stridesOf } from '@proxfleet/operators/internal';

export function magnitudes(values, complex = true) {
  if (!complex) return values;
  return new Float64Array(values.length / 2).map((_, k) =>
    Math.hypot(values[2 * k], values[2 * k + 1]),
  );
}

/** A complex array from any file, row-major and in float64. */
export async function readComplex(path) {
  const { shape, order, values, complex } = await readArray({ path });
  const strides =
    order === 'row-major' ? stridesOf(shape) : stridesOf(shape.toReversed()).reverse();
  const pairs = new Float64Array(2 * entriesIn(shape));
  placesOf(shape, strides).forEach((place, k) => {
    pairs[2 * k] = values[complex ? 2 * place : place];
    pairs[2 * k + 1] = complex ? values[2 * place + 1] : 0;
  });
  return { shape, order: 'row-major', values: pairs, complex: true };
}

/** Of an array whose last axis holds `coils` images. */
export function rootSumOfSquares({ values }, coils = 1) {
  return new Float64Array(values.length / (2 * coils)).map((_, k) =>
    Math.hypot(...values.subarray(2 * k * coils, 2 * (k + 1) * coils)),
  );
}

/** The inverse centred FFT along `axes`. */
export function imageOf(kspace, axes) {
  const values = new Float64Array(kspace.values.length);
  fourier(kspace.shape, { axes, centered: true }).applyAdjoint(kspace.values, values);
  return { ...kspace, values };
}

const dot = (x, y) => x.reduce((sum, value, k) => sum + value * y[k], 0);

/** The relative error that is left after the best scaling. */
export function fittedError(image, truth) {
  const cosine = dot(image, truth) / Math.sqrt(dot(image, image) * dot(truth, truth));
  return Math.sqrt(Math.max(0, 1 - cosine ** 2));
}

/** Between complex images, with no scaling. */
export function psnr(image, truth) {
  const difference = image.map((value, k) => value - truth[k]);
  const peak = magnitudes(truth).reduce((most, value) => Math.max(most, value));
  return 20 * Math.log10(peak / Math.sqrt((2 * dot(difference, difference)) / truth.length));
}
