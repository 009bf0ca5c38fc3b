import { separate, slidingRows, type BlurKernel } from './blur-kernel.js';
import type { SpectralFilter } from './spectral-filter.js';

/** Σ taps[t]·exp(−iωt) at each frequency. */
function response(taps: Float64Array, frequencies: Float64Array) {
  const part = (wave: (angle: number) => number) =>
    frequencies.map((ω) => taps.reduce((sum, tap, t) => sum + tap * wave(-ω * t), 0));
  return { re: part(Math.cos), im: part(Math.sin) };
}

/** Of the four ways to flip a kernel, one being not to, how many leave it as it is. */
function symmetries(rows: Float64Array[]): number {
  const slack = 1e-12 * rows.reduce((sum, row) => sum + Math.hypot(...row), 0);
  const mirrored = rows.map((row) => row.toReversed());
  return [rows, rows.toReversed(), mirrored, mirrored.toReversed()].filter((flip) =>
    flip.every((row, i) => row.every((value, j) => Math.abs(value - rows[i][j]) <= slack)),
  ).length;
}

/**
 * Gains with which `filter` is at least HᵀH, for the blur H with the filter's boundary. It is equal
 * unless the boundary reflects and the kernel is lopsided. The cosine transform then diagonalises
 * only the sum of HᵀH over the kernel's distinct flips, and the gains are those of that sum.
 */
export function blurPower(kernel: BlurKernel, filter: SpectralFilter): Float64Array {
  const rows = slidingRows(kernel);
  const terms = separate(rows).map(({ down, across }) => ({
    down: response(down, filter.down),
    across: response(across, filter.across),
  }));
  const [signs, weight] =
    filter.boundary === 'periodic' ? [[1], 1] : [[1, -1], 2 / symmetries(rows)];
  const { length } = filter.across;
  const power = new Float64Array(filter.down.length * length);
  const [re, im] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < filter.down.length; i++) {
    for (const sign of signs) {
      re.fill(0);
      im.fill(0);
      for (const { down, across } of terms) {
        const [a, b] = [down.re[i], sign * down.im[i]];
        for (let j = 0; j < length; j++) {
          re[j] += a * across.re[j] - b * across.im[j];
          im[j] += a * across.im[j] + b * across.re[j];
        }
      }
      for (let j = 0; j < length; j++) power[i * length + j] += weight * (re[j] ** 2 + im[j] ** 2);
    }
  }
  return power;
}
