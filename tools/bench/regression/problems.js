// Planted problems, as lists of rows.
import { Random } from '@proxfleet/core/internal';

const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);
const times = (matrix, x) => matrix.map((row) => dot(row, x));
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
export const norm = (v) => Math.sqrt(dot(v, v));
export const sumOfSizes = (x) => x.reduce((sum, value) => sum + Math.abs(value), 0);
export const errorOf = ({ x }, { truth }) =>
  norm(truth.map((value, j) => value - x[j])) / norm(truth);

/** `entry` and `error` count rows and columns from 1. */
export function formula(entry, truth, error = () => 0) {
  const matrix = list(60, (i) => list(128, (j) => entry(i + 1, j + 1)));
  return { matrix, target: times(matrix, truth).map((value, i) => value + error(i + 1)), truth };
}

export const chirp = (i, j) => Math.sin(i * j * j + i * i);

/** These values at places 10, 40, 70 and 100, counting from 1. */
export const fourSpikes = (values) => list(128, (j) => values[(j - 9) / 30] ?? 0);

/** `count` alternating, decaying entries under sines, with an error of this amplitude. */
export function decaying(count, amplitude = 0.02) {
  const truth = list(128, () => 0);
  for (let k = 1; k <= count; k++) truth[(37 * k) % 128] = 2 * (-1) ** k * 0.9 ** (k - 1);
  return formula(
    (i, j) => Math.sin(i * j * (i + j)),
    truth,
    (i) => amplitude * Math.sin(i ** 3),
  );
}

/**
 * Standard normal entries, changed by `shape`, and `count` nonzeros that are ±1 or, given a `size`,
 * normal with that norm. `error` is the norm of the noise that was drawn.
 */
export function gaussian(
  rows,
  columns,
  count,
  { seed = 1, sigma = 0, size, shape = (A) => A } = {},
) {
  const random = new Random(7919 * seed);
  const matrix = shape(list(rows, () => list(columns, () => random.normal())));
  const drawn = list(columns, (j) => (j < count ? random.normal() : 0));
  random.shuffle(drawn);
  const factor = size / norm(drawn);
  const truth = drawn.map((value) => (size ? value * factor : Math.sign(value)));
  const errors = list(rows, () => sigma * random.normal());
  const target = times(matrix, truth).map((value, i) => value + errors[i]);
  return { matrix, target, truth, error: norm(errors) };
}

/** By Gram and Schmidt, in place. */
export function orthonormalRows(matrix) {
  matrix.forEach((row, i) => {
    for (const earlier of matrix.slice(0, i)) {
      const share = dot(row, earlier);
      for (let j = 0; j < row.length; j++) row[j] -= share * earlier[j];
    }
    const length = norm(row);
    for (let j = 0; j < row.length; j++) row[j] /= length;
  });
  return matrix;
}

/** The problem with A times `a` and b times `b`, so that x is times b/a. */
export function rescaled({ matrix, target, truth }, a, b) {
  return {
    matrix: matrix.map((row) => row.map((value) => a * value)),
    target: target.map((value) => b * value),
    truth: truth.map((value) => (b / a) * value),
  };
}
