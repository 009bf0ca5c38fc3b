// Orthonormal transforms of row-major arrays of any size. Their `out` may be their input.
import { kernels } from '@proxfleet/kernels/internal';
import { withComplexForm } from './complex.js';
import { gridOf, unitary, type Grid } from './grid.js';
import type { Operator } from './operator.js';

/** That of a real transform, counted in the multiplications of a matrix product of equal time. */
export function transformWork({ shape, axes, entries }: Grid): number {
  return (entries / 2) * axes.reduce((passes, axis) => passes + Math.log2(shape[axis]), 1);
}

export interface FourierOptions {
  /** By default all. The others make a batch. */
  axes?: readonly number[];
  /** Puts the origin of both sides at ⌊size/2⌋, as does fftshift(fft(ifftshift(x))). */
  centered?: boolean;
}

export function fourier(
  shape: readonly number[],
  { axes, centered = false }: FourierOptions = {},
): Operator {
  const grid = gridOf(shape, axes);
  return {
    ...unitary(grid.entries, 2 * transformWork(grid)),
    complex: true,
    apply: (x, out) => kernels.fft(grid.shape, grid.axes, centered, x, out),
    applyAdjoint: (y, out) => kernels.inverseFft(grid.shape, grid.axes, centered, y, out),
  };
}

/** The DCT-II along `axes`, by default all. Its adjoint is the DCT-III. */
export function dct(
  shape: readonly number[],
  { axes }: { axes?: readonly number[] } = {},
): Operator {
  const grid = gridOf(shape, axes);
  const over = (sizes: Int32Array, width: number): Operator => ({
    ...unitary(grid.entries, width * transformWork(grid)),
    apply: (x, out) => kernels.dct(sizes, grid.axes, x, out),
    applyAdjoint: (y, out) => kernels.inverseDct(sizes, grid.axes, y, out),
  });
  const paired = () => ({ ...over(Int32Array.of(...shape, 2), 2), complex: true });
  return withComplexForm(over(grid.shape, 1), paired);
}
