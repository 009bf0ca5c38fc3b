// Lasso problems as plain lists, and checks on them that share no code with the solvers.
import { Random } from '@proxfleet/core/internal';

export const grid = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

export const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);
export const norm = (v) => Math.sqrt(dot(v, v));
export const times = (A, x) => A.map((row) => dot(row, x));
export const transposeTimes = (A, y) =>
  A[0].map((_, j) => A.reduce((sum, row, i) => sum + row[j] * y[i], 0));
export const relativeError = (x, truth) =>
  norm([...truth].map((value, j) => value - x[j])) / norm(truth);
export const nonzeros = (x) => x.filter((value) => value !== 0).length;

/** A vector that is zero but for the given entries. */
export const spikes = (length, entries) => Array.from({ length }, (_, j) => entries[j] ?? 0);

/** Correlated neighbours, a share `density` of stored entries, every tenth coefficient planted, and noise. */
export function randomProblem(rows, columns, { seed = 1, density = 1 } = {}) {
  const random = new Random(seed);
  let previous = 0;
  const matrix = grid(rows, columns, () => {
    previous = 0.5 * previous + random.normal();
    return random.uniform() < density ? previous + 0.5 : 0;
  });
  const planted = Array.from({ length: columns }, (_, j) => (j % 10 === 0 ? random.normal() : 0));
  return {
    kind: 'regression',
    matrix,
    target: times(matrix, planted).map((value) => value + 3 + random.normal()),
  };
}

/** A list of rows in one of the four layouts. */
export function stored(A, layout, type = Float64Array) {
  const shape = { layout, rows: A.length, columns: A[0].length };
  const lines =
    layout === 'row-major' || layout === 'csr' ? A : A[0].map((_, j) => A.map((row) => row[j]));
  if (layout.endsWith('major')) return { ...shape, values: type.from(lines.flat()) };
  let end = 0;
  return {
    ...shape,
    pointers: Uint32Array.from([0, ...lines.map((line) => (end += nonzeros(line)))]),
    indices: Int32Array.from(
      lines.flatMap((line) => [...line.keys()].filter((k) => line[k] !== 0)),
    ),
    values: type.from(lines.flat().filter((value) => value !== 0)),
  };
}

/** The objective at a result, and its relative distance above a dual bound, from the textbook formulas. */
export function audit(
  { matrix: A, target: b, penalty, positive, standardize, intercept },
  { x, lambda, intercept: c = 0 },
) {
  const share = penalty?.l1Ratio ?? 1;
  const [l1, ridge] = [lambda * share, lambda * (1 - share)];
  const mean = (v) => v.reduce((sum, value) => sum + value) / v.length;
  const centred = (v) => ((average) => v.map((value) => value - average))(mean(v));
  const sizes = A[0].map((_, j) =>
    standardize ? norm(centred(A.map((row) => row[j]))) / Math.sqrt(A.length) : 1,
  );
  const z = sizes.map((size, j) => size * x[j]);
  const r = times(A, x).map((value, i) => b[i] - value - c);
  const objective = 0.5 * dot(r, r) + l1 * dot(z, z.map(Math.sign)) + 0.5 * ridge * dot(z, z);

  const theta = intercept ? centred(r) : r;
  const pulls = transposeTimes(A, theta).map((g, j) =>
    sizes[j] ? (positive ? g : Math.abs(g)) / sizes[j] : 0,
  );
  const shrink = ridge > 0 ? 1 : Math.min(1, l1 / Math.max(0, ...pulls));
  const conjugate =
    ridge > 0 ? pulls.reduce((sum, pull) => sum + Math.max(0, pull - l1) ** 2, 0) / (2 * ridge) : 0;
  const dual = shrink * dot(theta, b) - 0.5 * shrink ** 2 * dot(theta, theta) - conjugate;
  return { objective, gap: (objective - dual) / objective };
}
