import { compose } from './algebra.js';
import { picking, restriction } from './entrywise.js';
import { fourier, type FourierOptions } from './fourier.js';
import type { Operator } from './operator.js';

/** The flat index of the frequency opposite to that of `row`. */
function opposite(
  row: number,
  shape: readonly number[],
  { axes, centered }: FourierOptions,
): number {
  let result = 0;
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
    const size = shape[axis];
    const index = Math.floor(row / stride) % size;
    const mirrored = (size + (centered ? 2 * (size >> 1) : 0) - index) % size;
    result += stride * (axes && !axes.includes(axis) ? index : mirrored);
  }
  return result;
}

/**
 * The `rows` of the DFT, by default all, of a real x. It is a real operator, with each coefficient's
 * real and imaginary parts as two rows.
 */
export function realFourier(
  shape: readonly number[],
  options: FourierOptions & { rows?: Float64Array } = {},
): Operator {
  const { rows } = options;
  const whole = fourier(shape, options);
  const size = whole.columns;
  const sampled = rows ? compose(restriction(size, rows), whole) : whole;
  const paired = { ...sampled, rows: 2 * sampled.rows, columns: 2 * size, complex: false };
  const places = new Int32Array(2 * size).map((_, k) => (k % 2 ? -1 : k / 2));

  // Opposite frequencies of a real x are conjugate. Without such a pair the rows are orthogonal.
  const kept = new Set(rows);
  const orthogonal =
    rows?.length === kept.size && !rows.some((row) => kept.has(opposite(row, shape, options)));
  return {
    ...compose(paired, picking(size, places)),
    ...(orthogonal && { rowGram: 0.5, normBound: Math.SQRT1_2 }),
  };
}
