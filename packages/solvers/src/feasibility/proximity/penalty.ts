import { kernels } from '@proxfleet/kernels/internal';
import type { Piece } from '../layout/piece.js';

/**
 * One piece's convex penalty at z + t·h. It writes the gradient to `out`, and adds this rank's parts
 * of twice the value and of the slope in t to `sums`.
 */
export type Penalty = (
  z: Float64Array,
  t: number,
  h: Float64Array,
  out: Float64Array,
  sums: Float64Array,
) => void;

/** Half the weighted squared distance; for a set with no projection, that of its level above zero. */
export function penaltyOf({ set, space }: Piece, weights: Float64Array): Penalty {
  const { bounds, level } = set;
  if (bounds) {
    const intervals = { ...bounds, weights };
    return (...line) => kernels.excessAlong(intervals, ...line);
  }
  const [at, weight] = [space.zeros(), weights[0] ?? 0];
  // The level's steepness where it is first violated turns it into a length.
  let steepness = 0;
  return (z, t, h, out, sums) => {
    kernels.combine(1, z, t, h, at);
    if (set.project || !level) {
      set.project?.(at, out);
      kernels.combine(1, at, -1, out, at);
      kernels.combine(weight, at, 0, at, out);
      sums[0] += kernels.dot(out, at);
    } else {
      const value = Math.max(level.value(at), 0);
      level.subgradient(at, out);
      if (value > 0) steepness ||= space.dot(out, out) || value;
      const factor = value > 0 ? (weight * value) / steepness : 0;
      kernels.combine(factor, out, 0, out, out);
      sums[0] += (factor * value * space.length) / space.dimension;
    }
    sums[1] += kernels.dot(out, h);
  };
}
