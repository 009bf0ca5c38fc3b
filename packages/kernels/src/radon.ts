import { check, checkCount, checkLength } from './checks.js';

/**
 * Parallel views of an image `width` pixels wide. View k has three numbers in `views`: pixel (r, c)
 * falls at views[3k] + r·views[3k + 1] + c·views[3k + 2] on a detector whose bins are at 0 … bins − 1.
 */
export interface Beams {
  width: number;
  bins: number;
  views: Float64Array;
}

/** Visits each pixel's share in its two nearest bins of each view. */
function eachShare(
  { width, bins, views }: Beams,
  image: Float64Array,
  sinogram: Float64Array,
  visit: (pixel: number, bin: number, share: number) => void,
): void {
  checkCount('width', width);
  checkCount('bins', bins);
  check(width > 0 && image.length % width === 0, 'image', 'has the wrong length');
  checkLength('sinogram', sinogram, (bins * views.length) / 3);
  for (let k = 0; k < views.length / 3; k++) {
    for (let row = 0, pixel = 0; pixel < image.length; row++) {
      const start = views[3 * k] + row * views[3 * k + 1];
      for (let column = 0; column < width; column++, pixel++) {
        const place = start + column * views[3 * k + 2];
        const bin = Math.floor(place);
        if (bin >= 0 && bin < bins) visit(pixel, k * bins + bin, 1 - (place - bin));
        if (bin >= -1 && bin < bins - 1) visit(pixel, k * bins + bin + 1, place - bin);
      }
    }
  }
}

export function radon(beams: Beams, image: Float64Array, sinogram: Float64Array): void {
  eachShare(beams, image, sinogram.fill(0), (pixel, bin, share) => {
    sinogram[bin] += share * image[pixel];
  });
}

export function radonAdjoint(beams: Beams, image: Float64Array, sinogram: Float64Array): void {
  eachShare(beams, image.fill(0), sinogram, (pixel, bin, share) => {
    image[pixel] += share * sinogram[bin];
  });
}
