// Per-pixel work on complex images. An array of several images holds them end to end.
import { check, checkCount, checkLength } from './checks.js';

export * from './gridding.js';
export * from './hermitian.js';

function checkImages(name: string, images: Float64Array, pixels: number): void {
  const whole = Number.isInteger(pixels) && pixels > 0 && images.length % (2 * pixels) === 0;
  check(whole, name, 'has the wrong length');
}

/** out_c = maps_c·x for each coil c. */
export function spreadCoils(maps: Float64Array, x: Float64Array, out: Float64Array): void {
  checkImages('maps', maps, x.length / 2);
  checkLength('out', out, maps.length);
  for (let start = 0; start < maps.length; start += x.length) {
    for (let i = 0, at = start; i < x.length; i += 2, at += 2) {
      out[at] = maps[at] * x[i] - maps[at + 1] * x[i + 1];
      out[at + 1] = maps[at] * x[i + 1] + maps[at + 1] * x[i];
    }
  }
}

/** out += Σ conj(maps_c)·images_c. */
export function gatherCoils(maps: Float64Array, images: Float64Array, out: Float64Array): void {
  checkImages('maps', maps, out.length / 2);
  checkLength('images', images, maps.length);
  for (let start = 0; start < maps.length; start += out.length) {
    for (let i = 0, at = start; i < out.length; i += 2, at += 2) {
      out[i] += maps[at] * images[at] + maps[at + 1] * images[at + 1];
      out[i + 1] += maps[at] * images[at + 1] - maps[at + 1] * images[at];
    }
  }
}

/** Multiplies each image by the real `weights`, one for each pixel. */
export function weighImages(weights: Float64Array, images: Float64Array): void {
  checkImages('images', images, weights.length);
  for (let at = 0; at < images.length;) {
    for (let i = 0; i < weights.length; i++) {
      images[at++] *= weights[i];
      images[at++] *= weights[i];
    }
  }
}

/** out = Σ|images_c|², a real number for each pixel. */
export function imagePower(images: Float64Array, out: Float64Array): void {
  checkImages('images', images, out.length);
  out.fill(0);
  for (let at = 0; at < images.length;) {
    for (let i = 0; i < out.length; i++, at += 2) out[i] += images[at] ** 2 + images[at + 1] ** 2;
  }
}

/** Turns squared norms into the factors by which soft thresholding shortens their vectors. */
export function shrinkingFactors(threshold: number, squares: Float64Array): void {
  for (let i = 0; i < squares.length; i++) {
    const norm = Math.sqrt(squares[i]);
    squares[i] = norm > threshold ? 1 - threshold / norm : 0;
  }
}

/** Multiplies each pixel by gain·w², and then cuts its modulus back to at most bound·w. */
export function cutWeighted(gain: number, bound: number, w: Float64Array, x: Float64Array): void {
  checkLength('x', x, 2 * w.length);
  for (let i = 0; i < w.length; i++) {
    const modulus = Math.sqrt(x[2 * i] ** 2 + x[2 * i + 1] ** 2);
    const factor = w[i] * (gain * w[i] * modulus > bound ? bound / modulus : gain * w[i]);
    x[2 * i] *= factor;
    x[2 * i + 1] *= factor;
  }
}

function checkCycles(period: number, lag: number, x: Float64Array, out: Float64Array): void {
  checkCount('period', period);
  checkCount('lag', lag, period);
  check(period > 0 && x.length % period === 0, 'x', 'has the wrong length');
  checkLength('out', out, x.length);
}

/** out[i] = x[i] − x[i − lag], cyclically within each run of `period` numbers. */
export function cyclicDifference(
  period: number,
  lag: number,
  x: Float64Array,
  out: Float64Array,
): void {
  checkCycles(period, lag, x, out);
  for (let start = 0; start < x.length; start += period) {
    for (let i = start; i < start + lag; i++) out[i] = x[i] - x[i + period - lag];
    for (let i = start + lag; i < start + period; i++) out[i] = x[i] - x[i - lag];
  }
}

/** Adds the adjoint of `cyclicDifference` to `out`. */
export function addCyclicAdjoint(
  period: number,
  lag: number,
  x: Float64Array,
  out: Float64Array,
): void {
  checkCycles(period, lag, x, out);
  for (let end = period; end <= x.length; end += period) {
    for (let i = end - period; i < end - lag; i++) out[i] += x[i] - x[i + lag];
    for (let i = end - lag; i < end; i++) out[i] += x[i] - x[i + lag - period];
  }
}
