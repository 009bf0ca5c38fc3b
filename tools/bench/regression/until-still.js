import { beginHere } from './in-process.js';

/**
 * Runs an igpm job as its paper does: each projection starts cold, and the run ends when no entry
 * moves by more than 1e-4.
 */
export function untilStill(job) {
  const { iteration } = beginHere(job);
  const [{ projection }, x] = [iteration, iteration.solution()];
  projection.passes = 0;
  for (let steps = 1; ; steps++) {
    const before = x.slice();
    projection.level = 0;
    iteration.step();
    if (x.every((value, j) => Math.abs(value - before[j]) <= 1e-4))
      return { x, steps, passes: projection.passes };
  }
}
