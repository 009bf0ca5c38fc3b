/** The slope D of a convex function along a line, and D′, at a step length. Collective. */
export type SlopeAlong = (α: number) => [slope: number, bend: number];

const MOST_TRIALS = 30;

/**
 * A step at which the slope has risen from −`descent` to within 1% of zero, by Newton's method kept
 * inside a bracket. `upper` is at or past the root, and may be infinite.
 */
export function slopeRoot(
  along: SlopeAlong,
  descent: number,
  first: number,
  upper: number,
): number {
  let lower = 0;
  for (let trial = 0, α = first; trial < MOST_TRIALS; trial++) {
    const [slope, bend] = along(α);
    if (Math.abs(slope) <= 0.01 * descent) return α;
    if (slope < 0) lower = α;
    else upper = α;
    const newton = α - slope / bend;
    const fallback = upper < Infinity ? (lower + upper) / 2 : 2 * α;
    α = lower < newton && newton < upper ? newton : fallback;
  }
  return lower;
}
