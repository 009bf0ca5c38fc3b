import { lpThreshold, magnitude, type ConcavePenalty } from '@proxfleet/prox/internal';
import type { Assessment } from '../driver/iteration.js';
import { ratio } from '../routines/ratio.js';
import { entryKind, type RegressionProblem } from './problem.js';

/** Room for a method whose step is a little shorter than 1/‖A‖². */
const MARGIN = 1.1;

/**
 * The certificate for `scad` and `lp`: how far the gradient g is from balancing the penalty's slope
 * on the support, and from leaving the zeros alone. Collective.
 *
 * The slope of ℓp at zero is infinite, so that every zero is stationary, and x = 0 always is. A zero
 * must therefore also survive a proximal step of 1/curvature, as it does at a global minimum
 * whenever the curvature is at least its column's squared norm. That is ‖A‖², unless `weights` gives
 * each column's own, to the power −(1 − p)/(2 − p).
 */
export function stationarity(
  problem: RegressionProblem,
  term: ConcavePenalty,
  { x, g, squares }: { x: Float64Array; g: Float64Array; squares: number },
  weights?: Float64Array,
): Assessment {
  const { operator, penalty, lambda } = problem;
  const { domain } = operator;
  const kind = entryKind(problem);
  const width = domain.complex ? 2 : 1;
  const p = penalty.type === 'lp' ? penalty.p : 1;
  const power = (1 - p) / (2 - p);
  const stiffness = p === 1 || weights ? 1 : (MARGIN * problem.squaredNorm()) ** power;
  const barrier = stiffness * lpThreshold(lambda, p);
  let [value, imbalance, steepest, loose] = [0, 0, p === 1 ? lambda : 0, 0];
  for (let j = 0; j < domain.map.size; j++) {
    const t = magnitude(x, j, { complex: domain.complex });
    if (t === 0) {
      const pull = kind.positive ? -g[j] : magnitude(g, j, kind);
      loose = Math.max(loose, ratio(pull * (weights?.[j] ?? 1), barrier) - 1);
      continue;
    }
    const slope = term.slope(t);
    const real = g[j * width] + slope * (x[j * width] / t);
    const imaginary = domain.complex ? g[2 * j + 1] + slope * (x[2 * j + 1] / t) : 0;
    value += kind.positive && x[j] < 0 ? Infinity : term.value(t);
    imbalance = Math.max(imbalance, Math.hypot(real, imaginary));
    steepest = Math.max(steepest, slope);
  }
  const mine = Float64Array.of(value, imbalance, steepest, loose);
  const parts = domain.sharded ? operator.comm.allgather(mine) : [mine];
  const most = (k: number) => parts.reduce((largest, part) => Math.max(largest, part[k]), 0);
  return {
    objective: parts.reduce((sum, part) => sum + part[0], 0.5 * squares),
    certificate: { kind: 'residual', value: Math.max(ratio(most(1), most(2)), most(3)) },
  };
}
