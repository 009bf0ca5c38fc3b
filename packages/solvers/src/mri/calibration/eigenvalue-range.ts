import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { PixelRows } from './taps.js';

const HALVINGS = 24;

/**
 * The least and the greatest eigenvalue over the semidefinite matrices of all pixels, by bisection
 * on whether a shift of them is definite. In a shuffled order few rows set a record, and each of
 * the others costs one test.
 */
export function eigenvalueRange(rowAt: PixelRows, rows: number, size: number): [number, number] {
  const order = Array.from({ length: rows }, (_, row) => row);
  new Random(1).shuffle(order);
  // The greatest eigenvalues of −M and of M.
  const records = [-Infinity, -Infinity];
  for (const row of order) {
    const matrices = rowAt(row);
    [-1, 1].forEach((sign, side) => {
      const exceeds = (bound: number) =>
        kernels.invertShifted(size, bound, -sign, matrices.slice()) === 0;
      if (Number.isFinite(records[side]) && exceeds(records[side])) return;
      const norm = Math.sqrt(kernels.dot(matrices, matrices));
      let [low, high] = [Math.max(-norm, records[side]), sign > 0 ? norm : 0];
      for (let halving = 0; halving < HALVINGS && low < high; halving++) {
        const middle = (low + high) / 2;
        if (exceeds(middle)) high = middle;
        else low = middle;
      }
      records[side] = high;
    });
  }
  return [-records[0], records[1]];
}
