// What coordinate descent does between its sweeps.
import { Random } from '@proxfleet/core/internal';
import { checkCount, checkLength } from './checks.js';
import type { Shrinkage } from './shrinkage.js';

/** Lists the nonzeros of x, or `all` its places, as `Random(seed)` shuffles them. Returns how many. */
export function visitOrder(x: Float64Array, all: boolean, seed: number, out: Int32Array): number {
  checkCount('seed', seed, 2 ** 30);
  checkLength('out', out, x.length);
  let count = 0;
  for (let j = 0; j < x.length; j++) if (all || x[j] !== 0) out[count++] = j;
  new Random(seed).shuffle(out.subarray(0, count));
  return count;
}

/**
 * Changes a move to leave the zeros of x alone, or with `stop` to halt entries at zero. It writes
 * the change to `cut`, and returns how many entries it changed.
 */
export function confineMove(
  x: Float64Array,
  stop: boolean,
  move: Float64Array,
  cut: Float64Array,
): number {
  checkLength('move', move, x.length);
  checkLength('cut', cut, x.length);
  let count = 0;
  for (let j = 0; j < x.length; j++) {
    const beyond = stop ? (x[j] + move[j]) * x[j] < 0 : x[j] === 0 && move[j] !== 0;
    cut[j] = beyond ? -x[j] - move[j] : 0;
    if (!beyond) continue;
    move[j] = -x[j];
    count++;
  }
  return count;
}

/** The gradient of a convex penalty, taken as zero where x is. */
export function penaltySlopes({ l1, ridge }: Shrinkage, x: Float64Array, out: Float64Array): void {
  checkLength('out', out, x.length);
  for (let j = 0; j < x.length; j++) out[j] = l1 * Math.sign(x[j]) + ridge * x[j];
}
