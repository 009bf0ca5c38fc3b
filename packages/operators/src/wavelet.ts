import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { withComplexForm } from './complex.js';
import { gridOf, unitary } from './grid.js';
import type { Operator } from './operator.js';

/** Daubechies' filters of least phase. dbN has N vanishing moments and 2N taps. */
export const WAVELETS = ['haar', 'db2', 'db4'] as const;

const FILTERS: Record<(typeof WAVELETS)[number], number[]> = {
  haar: [Math.SQRT1_2, Math.SQRT1_2],
  db2: [1 + Math.sqrt(3), 3 + Math.sqrt(3), 3 - Math.sqrt(3), 1 - Math.sqrt(3)].map(
    (tap) => tap / (4 * Math.SQRT2),
  ),
  db4: [
    0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.027983769416859854,
    -0.18703481171909309, 0.030841381835560764, 0.0328830116668852, -0.010597401785069032,
  ],
};

/** By default the levels end before the longest axis of the coarse band gets shorter than this. */
const COARSEST = 8;
const MOST_LEVELS = 30;

export interface WaveletOptions {
  /** By default `db2`. */
  family?: (typeof WAVELETS)[number];
  levels?: number;
  /** By default all. The others make a batch. */
  axes?: readonly number[];
  /** @internal How far x is first rolled along each of `axes`. Each product reads it anew. */
  shifts?: Int32Array;
}

function planOf(shape: readonly number[], options: WaveletOptions) {
  const grid = gridOf(shape, options.axes);
  const longest = Math.max(...grid.axes.map((axis) => shape[axis]));
  const {
    family = 'db2',
    levels = Math.max(1, Math.floor(Math.log2(longest / COARSEST))),
    shifts = new Int32Array(grid.axes.length),
  } = options;
  if (!Number.isInteger(levels) || levels < 1 || levels > MOST_LEVELS) {
    const rule = `a whole number from 1 to ${MOST_LEVELS}`;
    throw new ProxfleetError('input', `levels is ${levels}, but must be ${rule}.`);
  }
  return { ...grid, filter: Float64Array.from(FILTERS[family]), levels, shifts };
}

/**
 * The orthonormal periodic wavelet transform of a row-major array of any size; `complexified` gives
 * that of a complex one. A level splits an axis of n into ⌈n/2⌉ coarse entries and then ⌊n/2⌋
 * details, and the last entry of an odd n joins the coarse ones as it is. `out` may be the input.
 */
export function wavelet(shape: readonly number[], options: WaveletOptions = {}): Operator {
  const real = planOf(shape, options);
  const over = (plan: typeof real, width: number): Operator => ({
    ...unitary(real.entries, 2 * width * real.entries * real.filter.length),
    apply: (x, out) => kernels.wavelet(plan, x, out),
    applyAdjoint: (y, out) => kernels.inverseWavelet(plan, y, out),
  });
  return withComplexForm(over(real, 1), () => ({
    ...over({ ...real, shape: Int32Array.of(...shape, 2) }, 2),
    complex: true,
  }));
}

/** The shape of the coarse band, which fills the corner of the coefficients at index 0. */
export function coarseShape(shape: readonly number[], options: WaveletOptions = {}): number[] {
  const { axes, levels } = planOf(shape, options);
  return shape.map((size, axis) => (axes.includes(axis) ? Math.ceil(size / 2 ** levels) : size));
}
