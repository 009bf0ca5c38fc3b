import { kernels } from '@proxfleet/kernels/internal';
import { fourier } from '../fourier.js';
import { stridesOf } from './places.js';

/** A Hermitian map on complex images. `out` may be `x`. */
export type Filter = (x: Float64Array, out: Float64Array) => void;

/** Fᴴ·diag(spectrum)·F, for a real spectrum with zero frequency at index 0. */
export function circulant(shape: readonly number[], spectrum: Float64Array): Filter {
  // Along an axis where the spectrum is constant, as for a mask of whole lines, F and Fᴴ cancel.
  const strides = stridesOf(shape);
  const varies = (axis: number) => {
    const [stride, period] = [strides[axis], strides[axis] * shape[axis]];
    return spectrum.some((value, k) => k % period >= stride && value !== spectrum[k - stride]);
  };
  const axes = [...shape.keys()].filter(varies);
  if (axes.length === 0) return (x, out) => kernels.combine(spectrum[0], x, 0, x, out);
  const transform = fourier(shape, { axes });
  return (x, out) => {
    transform.apply(x, out);
    kernels.weighImages(spectrum, out);
    transform.applyAdjoint(out, out);
  };
}
