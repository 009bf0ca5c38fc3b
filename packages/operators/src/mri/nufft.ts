// The non-uniform FFT by gridding: a Kaiser-Bessel window on a grid of twice the size, shaped as by
// Beatty, Nishimura and Pauly (2005).
import { kernels } from '@proxfleet/kernels/internal';
import { fourier } from '../fourier.js';
import type { Operator } from '../operator.js';
import { boxPlaces, entriesIn, pickPairs, placePairs, realPart, separable } from './places.js';

/** In cells. It gives nine digits, of which an objective in Toeplitz form loses about four. */
const WIDTH = 10;
const BETA = Math.PI * Math.sqrt((0.75 * WIDTH) ** 2 - 0.8);
const DENSITY_STEPS = 10;

/** I₀(β√(1 − (2t/width)²)), by its series. */
function window(t: number): number {
  const quarterSquare = (BETA * BETA * Math.max(0, 1 - ((2 * t) / WIDTH) ** 2)) / 4;
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-13 * sum; k++) sum += term *= quarterSquare / (k * k);
  return sum;
}

/** The window's Fourier transform, at a frequency in cycles per cell. */
function windowTransform(frequency: number): number {
  const root = Math.sqrt(BETA * BETA - (Math.PI * WIDTH * frequency) ** 2);
  return (WIDTH * Math.sinh(root)) / root;
}

export interface Nufft extends Operator {
  /** The share of a Cartesian cell that each sample stands for (Pipe and Menon, 1999). */
  densityWeights(): Float64Array;
}

/**
 * y[s] = Σ x[r]·exp(−2πi Σ k[s]·r/n)/√pixels, with r counted from ⌊n/2⌋ on each axis. `trajectory`
 * holds each sample's k, one number for each axis. On whole numbers this is the centred FFT.
 */
export function nufft(shape: readonly number[], trajectory: Float64Array): Nufft {
  const fine = shape.map((size) => 2 * size);
  const starts = new Int32Array(trajectory.length);
  const weights = new Float64Array(trajectory.length * WIDTH);
  trajectory.forEach((k, line) => {
    const size = fine[line % shape.length];
    const centre = 2 * k + size / 2;
    const first = Math.ceil(centre - WIDTH / 2);
    starts[line] = ((first % size) + size) % size;
    for (let t = 0; t < WIDTH; t++) weights[line * WIDTH + t] = window(first + t - centre);
  });
  const plan = { shape: Int32Array.from(fine), width: WIDTH, starts, weights };
  const correction = separable(
    shape,
    'product',
    (index, size) => Math.SQRT2 / windowTransform((index - (size >> 1)) / (2 * size)),
  );
  const [places, transform] = [boxPlaces(shape, fine), fourier(fine, { centered: true })];
  const [grid, image] = [fine, shape].map((it) => new Float64Array(2 * entriesIn(it)));
  const rows = trajectory.length / shape.length;
  return {
    rows,
    columns: places.length,
    complex: true,
    apply(x, out) {
      image.set(x);
      kernels.weighImages(correction, image);
      placePairs(places, image, grid.fill(0));
      transform.apply(grid, grid);
      kernels.interpolateSamples(plan, out, grid);
    },
    applyAdjoint(y, out) {
      kernels.spreadSamples(plan, y, grid);
      transform.applyAdjoint(grid, grid);
      pickPairs(places, grid, out);
      kernels.weighImages(correction, out);
    },
    densityWeights() {
      const cartesian = (windowTransform(0) ** 2 / 2) ** shape.length;
      const [shares, crowding] = [new Float64Array(2 * rows).fill(1), new Float64Array(2 * rows)];
      for (let step = 0; step < DENSITY_STEPS; step++) {
        kernels.spreadSamples(plan, shares, grid);
        kernels.interpolateSamples(plan, crowding, grid);
        for (let k = 0; k < shares.length; k++) shares[k] *= cartesian / crowding[k];
      }
      return realPart(shares);
    },
  };
}
