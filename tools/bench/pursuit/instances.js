// Sparse signals and their measurements. An instance is { operator, truth, target, noise }.
import { Random } from '@proxfleet/core/internal';
import { compose, dct, matrixOperator, restriction, scaled } from '@proxfleet/operators';

/** Neighbouring seeds begin the generator's stream alike, so they are spread out. */
export const generator = (seed) => new Random(48271 * 7919 * seed + 12345);

export const amplitudes = {
  normal: (random) => random.normal(),
  /** ±10^(U·decibels/20), for U uniform. */
  spanning: (decibels) => (random) =>
    Math.sign(random.normal()) * 10 ** ((random.uniform() * decibels) / 20),
};

/** `count` different indices under `bound`, in rising order. */
export function choose(random, count, bound) {
  const all = Int32Array.from({ length: bound }, (_, k) => k);
  random.shuffle(all);
  return all.slice(0, count).sort();
}

export function times(operator, x) {
  const image = new Float64Array(operator.rows * (operator.complex ? 2 : 1));
  operator.apply(x, image);
  return image;
}

/** Plants a signal and measures it, with noise of deviation σ in each number and a bound to suit. */
export function measure(operator, nonzeros, random, { σ = 0, amplitude = amplitudes.normal } = {}) {
  const width = operator.complex ? 2 : 1;
  const truth = new Float64Array(width * operator.columns);
  for (const j of choose(random, nonzeros, operator.columns))
    for (let i = width * j; i < width * (j + 1); i++) truth[i] = amplitude(random);
  const target = times(operator, truth).map((value) => value + σ * random.normal());
  return { operator, truth, target, noise: σ * Math.sqrt(target.length) };
}

/** A Gaussian matrix with unit columns. */
export function gaussian(rows, columns, nonzeros, { seed = 1, ...signal } = {}) {
  const random = generator(seed);
  const values = Float64Array.from({ length: rows * columns }, () => random.normal());
  for (let j = 0; j < columns; j++) {
    const column = values.subarray(j * rows, (j + 1) * rows);
    const norm = Math.hypot(...column);
    column.forEach((value, i) => (column[i] = value / norm));
  }
  const matrix = { layout: 'column-major', rows, columns, values };
  return { matrix, ...measure(matrixOperator(matrix), nonzeros, random, signal) };
}

/** Random rows of the orthonormal DCT-II. */
export function cosines(rows, columns, nonzeros, { seed = 1, ...signal } = {}) {
  const random = generator(seed);
  const chosen = choose(random, rows, columns);
  const operator = compose(restriction(columns, chosen), dct([columns]));
  return { chosen, ...measure(operator, nonzeros, random, signal) };
}

/** Setting A of Fornasier, Peter, Rauhut and Worm (2016), with its draws made by a formula. */
export function settingA(nonzeros, { matrixScale = 1, signalScale = 1 } = {}) {
  const [N, m] = [2000, 800];
  let state = 1;
  const z = Array.from({ length: 2 * N }, () => (state = (16807 * state) % 2147483647));
  const smallest = (count, from) =>
    Int32Array.from({ length: N }, (_, t) => t)
      .sort((s, t) => z[from + s] - z[from + t])
      .slice(0, count)
      .sort();
  const rows = compose(restriction(N, smallest(m, 0)), dct([N]));
  const operator = scaled(matrixScale * Math.sqrt(N / m), rows);
  const truth = new Float64Array(N);
  smallest(nonzeros, N).forEach((j, i) => (truth[j] = 2 * signalScale * Math.sin((i + 1) ** 2)));
  return { operator, truth, target: times(operator, truth), noise: 0 };
}

export function largestError(x, truth) {
  return truth.reduce((most, value, j) => Math.max(most, Math.abs(value - x[j])), 0);
}

export function relativeError(x, truth) {
  const squares = (v) => v.reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(squares(truth.map((value, j) => value - x[j])) / squares(truth));
}
