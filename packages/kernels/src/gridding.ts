// Convolution between scattered complex samples and a periodic row-major grid of 1 to 3 axes.
import { check, checkCount, checked, checkLength } from './checks.js';

/** Along each axis, a sample touches `width` cells in a row, with a weight for each. */
export interface Footprints {
  shape: Int32Array;
  width: number;
  /** The first cell, by sample and axis. */
  starts: Int32Array;
  /** By sample, axis and cell. */
  weights: Float64Array;
}

const MOST_WIDTH = 16;

function eachLink(
  { shape, width, starts, weights }: Footprints,
  samples: Float64Array,
  grid: Float64Array,
  link: (sample: number, cell: number, weight: number) => void,
): void {
  const axes = shape.length;
  check(axes >= 1 && axes <= 3 && shape.every((size) => size > 0), 'shape', 'is out of range');
  checkCount('width', width, MOST_WIDTH);
  checkLength('grid', grid, 2 * shape.reduce((cells, size) => cells * size, 1));
  check(samples.length % 2 === 0, 'samples', 'has the wrong length');
  checkLength('starts', starts, (samples.length / 2) * axes);
  checkLength('weights', weights, starts.length * width);
  const descend = (sample: number, axis: number, cell: number, weight: number): void => {
    if (axis === axes) return link(2 * sample, 2 * cell, weight);
    const [line, size] = [sample * axes + axis, shape[axis]];
    const start = checked(starts[line], size);
    for (let t = 0; t < width; t++) {
      const next = cell * size + ((start + t) % size);
      descend(sample, axis + 1, next, weight * weights[line * width + t]);
    }
  };
  for (let sample = 0; sample < samples.length / 2; sample++) descend(sample, 0, 0, 1);
}

/** Overwrites the grid with the sum of the samples' footprints. */
export function spreadSamples(plan: Footprints, samples: Float64Array, grid: Float64Array): void {
  grid.fill(0);
  eachLink(plan, samples, grid, (sample, cell, weight) => {
    grid[cell] += weight * samples[sample];
    grid[cell + 1] += weight * samples[sample + 1];
  });
}

/** The adjoint of `spreadSamples`. It overwrites the samples. */
export function interpolateSamples(
  plan: Footprints,
  samples: Float64Array,
  grid: Float64Array,
): void {
  samples.fill(0);
  eachLink(plan, samples, grid, (sample, cell, weight) => {
    samples[sample] += weight * grid[cell];
    samples[sample + 1] += weight * grid[cell + 1];
  });
}
