import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { compose, hstack, vstack } from './algebra.js';
import { blocks, cropped } from './block.js';
import { bankWork, filterBank, type Bank, type Kernel } from './filter-bank.js';
import { pixelsOf } from './grid.js';
import type { Operator } from './operator.js';
import { folded, placesIn, regridding, type Boundary } from './padding.js';

function checkFit(shape: readonly number[], kernel: Kernel, axes: number): void {
  const entries = kernel.shape.reduce((product, size) => product * size, 1);
  if (kernel.shape.length === axes && entries === kernel.values.length && entries > 0) return;
  const sizes = `${kernel.values.length} values in the shape [${kernel.shape.join(', ')}]`;
  const noun = axes > shape.length ? 'A stack of kernels, with the planes first,' : 'A kernel';
  const message = `${noun} of ${sizes} does not fit an image of shape [${shape.join(', ')}].`;
  throw new ProxfleetError('input', message);
}

const bordered = (shape: readonly number[], kernel: Kernel) =>
  shape.map((size, axis) => size + kernel.shape[axis] - 1);

/** Two of its multiplications, which stay in the cache, take as long as one of a matrix product. */
function slidingWork(shape: readonly number[], kernel: Kernel): number {
  const nonzeros = kernel.values.reduce((count, value) => count + Number(value !== 0), 0);
  return (pixelsOf(bordered(shape, kernel)) * nonzeros) / 2;
}

/** The sum of shifted copies of the bordered image. */
function sliding(shape: readonly number[], kernel: Kernel, boundary: Boundary): Operator {
  const padded = bordered(shape, kernel);
  const pad = regridding(shape, padded, (index, axis) =>
    folded(index - Math.floor((kernel.shape[axis] - 1) / 2), shape[axis], boundary),
  );
  const flipped = kernel.values.toReversed();
  const ahead = placesIn(padded, kernel.shape).filter((_, k) => flipped[k] !== 0);
  const behind = ahead.map((shift) => -shift);
  const weights = flipped.filter((weight) => weight !== 0);
  const shifted: Operator = {
    rows: pad.rows,
    columns: pad.rows,
    work: slidingWork(shape, kernel),
    apply: (x, out) => kernels.sumShifts(ahead, weights, x, out),
    applyAdjoint: (y, out) => kernels.sumShifts(behind, weights, y, out),
  };
  return compose(regridding(padded, shape), shifted, pad);
}

/** Sums directly or by FFTs, whichever costs less. */
function cheapest(bank: Bank, summed: boolean): Operator {
  const { shape, filters, boundary } = bank;
  const directWork = filters.reduce((work, kernel) => work + slidingWork(shape, kernel), 0);
  const whole =
    bankWork(bank) < directWork
      ? filterBank(bank, summed)
      : (summed ? hstack : vstack)(...filters.map((kernel) => sliding(shape, kernel, boundary)));
  const gains = filters.map(({ values }) => values.reduce((sum, tap) => sum + Math.abs(tap), 0));
  // Reflection counts edge pixels several times, and the bound that allows for it is too loose to use.
  const normBound = boundary === 'reflect' ? undefined : gains.reduce((a, b) => Math.hypot(a, b));
  // The blocks of a stack are left out, as one plane alone does not divide.
  return {
    rows: whole.rows,
    columns: whole.columns,
    work: whole.work,
    normBound,
    apply: (x, out) => whole.apply(x, out),
    applyAdjoint: (y, out) => whole.applyAdjoint(y, out),
  };
}

/**
 * Convolves a row-major image with a row-major kernel, whose centre is at ⌊size/2⌋ of each axis, as
 * in SciPy's `ndimage.convolve`.
 */
export function convolution(
  shape: readonly number[],
  kernel: Kernel,
  boundary: Boundary = 'zero',
): Operator {
  pixelsOf(shape);
  checkFit(shape, kernel, shape.length);
  return cheapest({ shape, filters: [kernel], boundary }, true);
}

/**
 * One `convolution` of images of `shape` for each kernel along the first axis of `stack`. If
 * `summed`, x holds a plane for each kernel, and the results add up to one image; otherwise x is one
 * image, and the results follow each other. It divides by planes.
 */
export function stackedConvolution(
  shape: readonly number[],
  stack: Kernel,
  { boundary = 'zero', summed = true }: { boundary?: Boundary; summed?: boolean } = {},
): Operator {
  const pixels = pixelsOf(shape);
  checkFit(shape, stack, shape.length + 1);
  const [planes, ...sizes] = stack.shape;
  const taps = pixelsOf(sizes);
  const filters = Array.from({ length: planes }, (_, k) => ({
    shape: sizes,
    values: stack.values.subarray(k * taps, (k + 1) * taps),
  }));
  const whole = cheapest({ shape, filters, boundary }, summed);
  return {
    ...whole,
    ...blocks(
      (axis) => planes > 1 && axis === (summed ? 'columns' : 'rows'),
      (axis, from, to) => {
        if (from === to || to - from === whole[axis]) return cropped(whole, axis, from, to);
        const first = Math.floor(from / pixels);
        const touched = filters.slice(first, Math.ceil(to / pixels));
        const part = cheapest({ shape, filters: touched, boundary }, summed);
        return cropped(part, axis, from - first * pixels, to - first * pixels);
      },
    ),
  };
}
