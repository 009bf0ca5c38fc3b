import { kernels } from '@proxfleet/kernels/internal';
import { pixelsOf } from './grid.js';
import type { Operator } from './operator.js';

/**
 * Forward differences of a row-major image along each axis, with a zero last difference. A pixel's
 * differences lie side by side, so the result has the shape [...shape, axes].
 */
export function gradient(shape: readonly number[]): Operator {
  return { ...leadingGradient(shape, shape[0]), structure: { type: 'gradient', shape } };
}

/** The gradient at the first `slabs` places of the first axis only. */
export function leadingGradient(shape: readonly number[], slabs: number): Operator {
  const columns = pixelsOf(shape);
  const rows = (columns / shape[0]) * slabs * shape.length;
  const sizes = Int32Array.from(shape);
  return {
    rows,
    columns,
    normBound: 2 * Math.sqrt(shape.length),
    work: rows,
    apply: (x, out) => kernels.differences(sizes, x, out),
    applyAdjoint: (y, out) => kernels.differencesAdjoint(sizes, out, y),
  };
}
