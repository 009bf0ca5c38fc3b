import { kernels } from '@proxfleet/kernels/internal';

/** What one pass finds of w = max(values − level, 0). */
export interface Excess {
  level: number;
  /** Σw and Σw². */
  sum: number;
  squares: number;
}

export interface LevelSearch {
  /** A guess, such as the level of a similar call. */
  from?: number;
  /** The level is no lower than this. */
  floor?: number;
  /** Turns sums over one shard into sums over all, in place. */
  complete?(sums: Float64Array): void;
  /** Sees each pass but the last, and may accept its level. */
  enough?(excess: Excess): boolean;
}

/**
 * The level at which Σ max(values[i] − level, 0) = total, without sorting (Michelot, 1986). It is
 * Newton's method on a convex broken line: from any guess one step lands below the answer, and the
 * level then rises until a pass drops no entry.
 */
export function waterLevel(values: Float64Array, total: number, search: LevelSearch = {}): number {
  const { floor = -Infinity } = search;
  const sums = new Float64Array(4);
  let level = Math.max(search.from ?? floor, floor);
  let guessing = level > floor;
  for (let before = Infinity; ;) {
    kernels.excess(values, level, sums);
    search.complete?.(sums);
    const [count, above, sum, squares] = sums;
    const next = count === 0 ? floor : Math.max((above - total) / count, floor);
    if (count === before || !(guessing || next > level)) return Number.isNaN(next) ? NaN : level;
    if (count > 0 && search.enough?.({ level, sum, squares })) return level;
    [level, before, guessing] = [next, count, false];
  }
}
