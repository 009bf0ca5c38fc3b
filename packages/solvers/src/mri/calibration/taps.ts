// A k-space filter from all coils to all coils is, in the image, one matrix for each pixel:
// M(r) = Σ taps[δ]·exp(−2πi Σ δ·r/n), with δ and r counted from the centres of their axes.
import { kernels } from '@proxfleet/kernels/internal';

/** Row-major, with a coils × coils matrix at each place. */
export interface Taps {
  shape: number[];
  values: Float64Array;
}

/** The matrices of a row of pixels. They may be overwritten, and last until the next call. */
export type PixelRows = (row: number) => Float64Array;

function writePhases(out: Float64Array, turns: number): Float64Array {
  const taps = out.length / 2;
  for (let tap = 0; tap < taps; tap++) {
    const angle = 2 * Math.PI * turns * (tap - (taps >> 1));
    out[2 * tap] = Math.cos(angle);
    out[2 * tap + 1] = Math.sin(angle);
  }
  return out;
}

/** An index as a share of its axis, from the centre. */
export const positionOf = (index: number, size: number): number => (index - (size >> 1)) / size;

/** Sums over the first axis, with weights exp(2πi·turns·δ). */
export function collapsed({ shape: [inner, ...shape], values }: Taps, turns: number): Taps {
  const sums = new Float64Array(values.length / inner);
  const product = { rows: 1, inner, columns: sums.length / 2, adjoint: false };
  kernels.complexProducts(product, writePhases(new Float64Array(2 * inner), turns), values, sums);
  return { shape, values: sums };
}

/** The matrices of an image, one row at a time, as all of them take much memory. */
export function pixelRows(taps: Taps, shape: readonly number[], coils: number): PixelRows {
  const last = shape.length - 1;
  const [rows, inner] = [shape[last], taps.shape[last]];
  const phases = new Float64Array(2 * rows * inner);
  for (let j = 0; j < rows; j++)
    writePhases(phases.subarray(2 * j * inner, 2 * (j + 1) * inner), -positionOf(j, rows));
  const product = { rows, inner, columns: coils * coils, adjoint: false };
  const matrices = new Float64Array(2 * rows * product.columns);
  return (row) => {
    const indices = last === 2 ? [Math.floor(row / shape[1]), row % shape[1]] : [row];
    const line = indices.reduce(
      (rest, index, axis) => collapsed(rest, -positionOf(index, shape[axis])),
      taps,
    );
    kernels.complexProducts(product, phases, line.values, matrices);
    return matrices;
  };
}
