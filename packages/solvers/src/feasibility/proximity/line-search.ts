/** A convex function's value and slope at some t. */
export type Trial = { value: number; slope: number };

const MOST_TRIALS = 40;
/** A trial is cheap beside a product, so the search is nearly exact, as conjugate directions want. */
const FLAT = 0.1;

/**
 * A t > 0 near the minimum of a convex function, by secants on its slope, which rounding spoils far
 * later than its value. The last call of `trial` is at the t given back, which is 0 if none gains.
 */
export function searchLine(first: Trial, trial: (t: number) => Trial): number {
  let low = { t: 0, slope: first.slope };
  let high: typeof low | undefined;
  for (let count = 0, t = 1; count < MOST_TRIALS; count++) {
    const { value, slope } = trial(t);
    const gained = slope <= 0 || value <= first.value * (1 + 1e-10);
    if (gained && Math.abs(slope) <= -FLAT * first.slope) return t;
    const before = low;
    if (slope < 0) low = { t, slope };
    else high = { t, slope };
    if (high) {
      // Secants alone creep up on a kink from one side, so every third trial halves the bracket.
      const share = count % 3 === 2 ? 0.5 : low.slope / (low.slope - high.slope) || 0.01;
      t = low.t + share * (high.t - low.t);
    } else {
      const ahead =
        slope > before.slope ? (slope * (t - before.t)) / (before.slope - slope) : Infinity;
      t += Math.min(ahead, 100 * t);
    }
  }
  trial(low.t);
  return low.t;
}
