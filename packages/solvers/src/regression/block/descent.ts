import { Random } from '@proxfleet/core/internal';
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import { Extrapolation } from './extrapolation.js';
import { keepUnlessWorse, type Quadratic } from './quadratic.js';

/** Between passes over the whole block, this many visit only its nonzeros. */
const SHORT_PASSES = 3;
/** Passes with no new low in the violation, after which rounding is taken to have the last word. */
const PATIENCE = 100;

/**
 * Accelerated coordinate descent, in place on x. Each pass has a fresh order, the same on every
 * node: where columns share a common direction, as word counts do, a fixed order needs fifty times
 * the passes. Returns whether a whole pass met no violation above `goal` within `maxPasses`.
 * It sets out by way of `guess`, if there is one.
 */
export function descend(
  quadratic: Quadratic,
  penalty: Shrinkage,
  x: Float64Array,
  goal: number,
  maxPasses: number,
  guess?: Float64Array,
): boolean {
  const start = x.slice();
  let reached = false;
  const random = new Random(x.length);
  const extrapolation = new Extrapolation(quadratic, penalty, x);
  if (guess) extrapolation.jumpTo(guess);
  const order = new Int32Array(x.length);
  let [lowest, lowestAt, short] = [Infinity, 0, 0];
  for (let pass = 0; pass < maxPasses && pass - lowestAt < PATIENCE; pass++) {
    const whole = short === 0;
    const visited = order.subarray(0, kernels.visitOrder(x, whole, random.integer(2 ** 30), order));
    extrapolation.beforePass();
    const violation = quadratic.sweep(penalty, visited, x);
    // A pass meets each entry at a different x, so it can understate what the caller measured.
    if (pass === 0) goal = Math.min(goal, violation / 2);
    reached = whole && violation <= goal;
    if (reached) break;
    extrapolation.afterPass();
    short = violation <= goal ? 0 : whole ? SHORT_PASSES : short - 1;
    if (violation < lowest) [lowest, lowestAt] = [violation, pass];
  }
  keepUnlessWorse(quadratic, penalty, start, x);
  return reached;
}
