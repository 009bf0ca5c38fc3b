import { kernels } from '@proxfleet/kernels/internal';
import type { Operator } from '../operator.js';
import { entriesIn, separable, stridesOf } from './places.js';

/** Each pixel of a complex image less its periodic neighbour: one image of those for each axis. */
export function cyclicDifferences(
  shape: readonly number[],
  neighbour: 'previous' | 'next' = 'previous',
): Operator {
  const pixels = entriesIn(shape);
  const cycles = stridesOf(shape).map((stride, axis) => ({
    period: 2 * stride * shape[axis],
    lag: 2 * stride * (neighbour === 'previous' ? 1 : shape[axis] - 1),
  }));
  const along = (axis: number, all: Float64Array) =>
    all.subarray(2 * axis * pixels, 2 * (axis + 1) * pixels);
  return {
    rows: shape.length * pixels,
    columns: pixels,
    complex: true,
    apply(x, out) {
      for (const [axis, { period, lag }] of cycles.entries())
        kernels.cyclicDifference(period, lag, x, along(axis, out));
    },
    applyAdjoint(y, out) {
      out.fill(0);
      for (const [axis, { period, lag }] of cycles.entries())
        kernels.addCyclicAdjoint(period, lag, along(axis, y), out);
    },
  };
}

/** The eigenvalues of DᴴD for those differences, with zero frequency at index 0. */
export function differenceSpectrum(shape: readonly number[]): Float64Array {
  return separable(shape, 'sum', (p, size) => 4 * Math.sin((Math.PI * p) / size) ** 2);
}
