// What the coils' covariance shows: their strongest combination, and the noise.
import { kernels } from '@proxfleet/kernels/internal';
import { asComplex, pickPairs, stridesOf } from '@proxfleet/operators/internal';
import type { MriData } from '../data.js';
import { meanDiagonal } from './windows.js';

const POWER_STEPS = 30;
const MOST_SAMPLES = 2 ** 14;
/** Fewer samples than this for each coil give too poor a covariance to invert. */
const SAMPLES_PER_COIL = 4;

/** Of samples with the coils as their last axis. */
function covariance(samples: Float64Array, coils: number): Float64Array {
  const matrix = new Float64Array(2 * coils * coils);
  const inner = samples.length / (2 * coils);
  const product = { rows: coils, inner, columns: coils, adjoint: true };
  kernels.complexProducts(product, samples, samples, matrix);
  return matrix.map((sum) => sum / inner);
}

/** The unit row vector along which the samples are largest. */
export function strongestCombination(samples: Float64Array, coils: number): Float64Array {
  const matrix = covariance(samples, coils);
  // Unequal entries, so that coils of opposite signs do not cancel.
  const vector = asComplex(Float64Array.from({ length: coils }, (_, c) => Math.sqrt(2 + c)));
  const next = new Float64Array(2 * coils);
  const product = { rows: 1, inner: coils, columns: coils, adjoint: false };
  for (let step = 0; step < POWER_STEPS; step++) {
    kernels.complexProducts(product, vector, matrix, next);
    const norm = Math.hypot(...next);
    if (norm > 0) kernels.combine(1 / norm, next, 0, next, vector);
  }
  return vector;
}

/** The outermost quarter of the samples, or of an even selection from them, for the first coil. */
function outermost({ shape, slices, coils, pattern, samples }: MriData): Int32Array {
  const strides = stridesOf(shape);
  const frequency = (sample: number, axis: number) =>
    'places' in pattern
      ? (Math.floor(pattern.places[sample] / strides[axis]) % shape[axis]) - (shape[axis] >> 1)
      : pattern.trajectory[sample * shape.length + axis];
  const count = samples.length / (2 * coils);
  const chosen = new Int32Array(Math.min(count, MOST_SAMPLES)).map(
    (_, k, { length }) => (k * count) / length,
  );
  const radii = Float64Array.from(chosen, (entry) => {
    const sample = Math.floor(entry / slices);
    return shape.reduce((sum, size, axis) => sum + (frequency(sample, axis) / size) ** 2, 0);
  });
  const least = radii.toSorted()[Math.floor(0.75 * radii.length)];
  return chosen.filter((_, k) => radii[k] >= least);
}

/**
 * The standard deviation of a sample's noise. What signal is left at the edge of k-space lies in a
 * few combinations of coils, which the harmonic mean of the covariance's eigenvalues all but
 * ignores. With one coil it cannot be told from noise, and the figure is only an upper bound.
 */
export function noiseLevel(data: MriData): number {
  const entries = outermost(data);
  const length = data.samples.length / (2 * data.coils);
  const live = Array.from({ length: data.coils }, (_, coil) => coil * length).filter((first) =>
    entries.some((entry) => data.samples[2 * (first + entry)] !== 0),
  );
  const coils = live.length;
  if (coils === 0) return 0;
  const places = new Int32Array(entries.length * coils).map(
    (_, k) => entries[Math.floor(k / coils)] + live[k % coils],
  );
  const samples = new Float64Array(2 * places.length);
  pickPairs(places, data.samples, samples);
  const matrix = covariance(samples, coils);
  if (entries.length < SAMPLES_PER_COIL * coils) return Math.sqrt(meanDiagonal(matrix, coils));
  const singular = kernels.invertShifted(coils, 0, 1, matrix) > 0;
  return singular ? 0 : 1 / Math.sqrt(meanDiagonal(matrix, coils));
}
