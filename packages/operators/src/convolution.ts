import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels';
import { compose } from './algebra.js';
import { picking } from './entrywise.js';
import { pixelsOf } from './grid.js';
import type { Operator } from './operator.js';

export type Boundary = 'zero' | 'periodic' | 'reflect';

/** Where an index beyond an axis of `size` reads from; −1 for nowhere. */
function folded(index: number, size: number, boundary: Boundary): number {
  if (boundary === 'zero') return index >= 0 && index < size ? index : -1;
  const period = boundary === 'periodic' ? size : 2 * size;
  const place = ((index % period) + period) % period;
  return place < size ? place : period - 1 - place;
}

/** For each pixel of `shape`, its flat place in `within` once `move` has mapped each coordinate. */
function placesIn(
  within: readonly number[],
  shape: readonly number[],
  move: (index: number, axis: number) => number = (index) => index,
): Int32Array {
  return shape.reduce(
    (outer, size, axis) =>
      new Int32Array(outer.length * size).map((_, k) => {
        const [base, index] = [outer[Math.floor(k / size)], move(k % size, axis)];
        return base < 0 || index < 0 ? -1 : base * within[axis] + index;
      }),
    Int32Array.of(0),
  );
}

/**
 * Convolves a row-major image with a row-major kernel, whose centre is at ⌊size/2⌋ of each axis, as
 * in SciPy's `ndimage.convolve`. It sums directly, so its cost grows with the kernel's nonzeros.
 */
export function convolution(
  shape: readonly number[],
  kernel: { shape: readonly number[]; values: Float64Array },
  boundary: Boundary = 'zero',
): Operator {
  if (kernel.shape.length !== shape.length || pixelsOf(kernel.shape) !== kernel.values.length) {
    const sizes = `${kernel.values.length} values in the shape [${kernel.shape.join(', ')}]`;
    const message = `A kernel of ${sizes} does not fit an image of shape [${shape.join(', ')}].`;
    throw new ProxfleetError('input', message);
  }
  const padded = shape.map((size, axis) => size + kernel.shape[axis] - 1);
  const [pixels, length] = [pixelsOf(shape), pixelsOf(padded)];
  const pad = placesIn(shape, padded, (index, axis) =>
    folded(index - Math.floor((kernel.shape[axis] - 1) / 2), shape[axis], boundary),
  );
  const flipped = kernel.values.toReversed();
  const ahead = placesIn(padded, kernel.shape).filter((_, k) => flipped[k] !== 0);
  const behind = ahead.map((shift) => -shift);
  const weights = flipped.filter((weight) => weight !== 0);
  const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const sliding: Operator = {
    rows: length,
    columns: length,
    normBound: total,
    work: (length * weights.length) / 4,
    apply: (x, out) => kernels.sumShifts(ahead, weights, x, out),
    applyAdjoint: (y, out) => kernels.sumShifts(behind, weights, y, out),
  };
  const whole = compose(picking(length, placesIn(padded, shape)), sliding, picking(pixels, pad));
  // Reflection counts edge pixels several times, and the bound that allows for it is too loose to use.
  return { ...whole, normBound: boundary === 'reflect' ? undefined : total };
}
