import type { Fit, LinearModel } from '../model.js';
import type { RegressionProblem } from '../problem.js';

/** What one warm-started run down the path works on. */
export interface Track {
  /** With λ = 0, for the caller to set. */
  problem: RegressionProblem;
  /** Σ (prediction − target)² over the rows that the fit left out. Collective. */
  heldOutError(x: Float64Array): number;
  /** How far the problem's objective at x may be from that of the data. */
  doubt(x: Float64Array): number;
}

export function onData(model: LinearModel, fit: Fit): Track {
  return {
    problem: fit.problem,
    heldOutError: (x) => model.heldOutError(fit, x),
    doubt: () => 0,
  };
}
