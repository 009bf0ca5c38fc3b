// Convolutions of one image size with several kernels, by real FFTs on a padded periodic grid.
import { kernels } from '@proxfleet/kernels/internal';
import { transformWork } from './fourier.js';
import { gridOf, pixelsOf } from './grid.js';
import type { Operator } from './operator.js';
import { folded, regridding, type Boundary } from './padding.js';

/** A row-major array. */
export interface Kernel {
  shape: readonly number[];
  values: Float64Array;
}

/** All the kernels have one shape. */
export interface Bank {
  shape: readonly number[];
  filters: Kernel[];
  boundary: Boundary;
}

/** The least length from `least` on with no prime factor above `largest`. */
function smooth(least: number, largest: number): number {
  for (let length = least; ; length++) {
    let rest = length;
    for (let factor = 2; factor <= largest; factor++) while (rest % factor === 0) rest /= factor;
    if (rest === 1) return length;
  }
}

/** A grid on which no pixel wraps round to where it does not belong. */
function paddedShape({ shape, filters, boundary }: Bank): number[] {
  return shape.map((size, axis) => {
    const taps = filters[0].shape[axis];
    if (boundary === 'periodic' && smooth(size, 31) === size) return size;
    // One run of zeros serves both ends.
    return smooth(size + (boundary === 'zero' ? taps >> 1 : taps - 1), 7);
  });
}

export function bankWork(bank: Bank): number {
  return (bank.filters.length + 1) * transformWork(gridOf(paddedShape(bank)));
}

/** One end of the convolutions: the map of an image onto the grid and to its spectrum, and back. */
interface End {
  analyse(image: Float64Array, spectrum: Float64Array): void;
  synthesise(spectrum: Float64Array, image: Float64Array): void;
}

function prepare(bank: Bank) {
  const { shape, filters, boundary } = bank;
  const padded = paddedShape(bank);
  const { shape: sizes, axes, entries } = gridOf(padded);
  const grid = new Float64Array(entries);
  const last = padded[padded.length - 1];
  const newSpectrum = () => new Float64Array(2 * (entries / last) * ((last >> 1) + 1));
  const centre = filters[0].shape.map((taps) => taps >> 1);

  const direct: End = {
    analyse: (image, spectrum) => kernels.realFft(sizes, axes, image, spectrum),
    synthesise: (spectrum, image) => kernels.inverseRealFft(sizes, axes, spectrum, image),
  };
  const extending = (rule: Boundary): End => {
    if (boundary === 'periodic' && entries === pixelsOf(shape)) return direct;
    const pad = regridding(shape, padded, (index, axis) => {
      const wrapped = index < shape[axis] + centre[axis] ? index : index - padded[axis];
      return folded(wrapped, shape[axis], rule);
    });
    return {
      analyse(image, spectrum) {
        pad.apply(image, grid);
        direct.analyse(grid, spectrum);
      },
      synthesise(spectrum, image) {
        direct.synthesise(spectrum, grid);
        pad.applyAdjoint(grid, image);
      },
    };
  };

  const wrapping = regridding(padded, filters[0].shape, (index, axis) =>
    folded(index - centre[axis], padded[axis], 'periodic'),
  );
  const gains = filters.map(({ values }) => {
    const spectrum = newSpectrum();
    wrapping.applyAdjoint(values, grid);
    direct.analyse(grid, spectrum);
    kernels.combine(Math.sqrt(entries), spectrum, 0, spectrum, spectrum);
    return spectrum;
  });
  const output = extending('zero');
  const input = boundary === 'zero' ? output : extending(boundary);
  return { input, output, gains, one: newSpectrum(), shared: newSpectrum() };
}

/**
 * The convolutions side by side, so that a stack of planes gives one image, if `summed`; and else
 * one above another. Either takes one FFT for each plane and one more.
 */
export function filterBank(bank: Bank, summed: boolean): Operator {
  const pixels = pixelsOf(bank.shape);
  const planeOf = (stack: Float64Array, k: number) => stack.subarray(k * pixels, (k + 1) * pixels);
  // Put off, as the whole is often built only for its size or to be cut into blocks.
  let prepared: ReturnType<typeof prepare> | undefined;
  const product = (adjoint: boolean) => (x: Float64Array, out: Float64Array) => {
    const { input, output, gains, one, shared } = (prepared ??= prepare(bank));
    const [from, to] = adjoint ? [output, input] : [input, output];
    if (summed === adjoint) {
      from.analyse(x, shared);
      gains.forEach((gain, k) => {
        kernels.addFiltered(gain, adjoint, shared, one.fill(0));
        to.synthesise(one, planeOf(out, k));
      });
    } else {
      shared.fill(0);
      gains.forEach((gain, k) => {
        from.analyse(planeOf(x, k), one);
        kernels.addFiltered(gain, adjoint, one, shared);
      });
      to.synthesise(shared, out);
    }
  };
  const stack = pixels * bank.filters.length;
  return {
    rows: summed ? pixels : stack,
    columns: summed ? stack : pixels,
    work: bankWork(bank),
    apply: product(false),
    applyAdjoint: product(true),
  };
}
