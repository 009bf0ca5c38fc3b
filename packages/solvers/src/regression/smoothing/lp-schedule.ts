import type { State } from '../../driver/iteration.js';
import { Continuation } from '../../routines/continuation.js';
import { strongestCorrelation, type RegressionProblem } from '../problem.js';
import type { SmoothedLp } from './lp-descent.js';

/** The paper's stages need λ and ε no smaller than these; a tail of further stages takes them down. */
const [STAGE_LAMBDA, STAGE_EPSILON] = [2e-3, 1e-2];
const [LAMBDA_FALL, EPSILON_FALL] = [0.5, 0.7];
/** The tail's least λ, which is about the rounding of the data term. */
const TINY = 1e-16;

/** The units in which ‖A‖ = 1 and ‖Aᵀb‖∞ = 1, which the paper's constants assume. Collective. */
export function normalisedUnits(problem: RegressionProblem) {
  const squaredNorm = problem.squaredNorm() || 1;
  const x = strongestCorrelation(problem) / squaredNorm || 1;
  const p = problem.penalty.type === 'lp' ? problem.penalty.p : 1;
  return {
    p,
    x,
    target: x * Math.sqrt(squaredNorm),
    lambda: (power = p) => squaredNorm * x ** (2 - power),
  };
}

/** The stages of ℓp-RLS: p and ε fall together, then λ and ε go on down. The last stage is unsmoothed. */
export class LpSchedule {
  readonly continuation: Continuation;
  private readonly units: ReturnType<typeof normalisedUnits>;
  /** The normalised targets. */
  private readonly λ: number;
  private readonly ε: number;
  private current?: SmoothedLp;

  constructor(
    problem: RegressionProblem,
    private readonly settings: { stages: number; epsilon?: number },
    saved?: State,
  ) {
    this.units = normalisedUnits(problem);
    this.λ = Math.max(problem.lambda / this.units.lambda(), TINY);
    // By default ε is the noise level σ for which λ = 10σ^(2 − p).
    this.ε = settings.epsilon ?? Math.min(STAGE_EPSILON, (this.λ / 10) ** (1 / (2 - this.units.p)));
    const tail = Math.max(
      Math.log(this.λ / STAGE_LAMBDA) / Math.log(LAMBDA_FALL),
      Math.log(this.ε / STAGE_EPSILON) / Math.log(EPSILON_FALL),
      0,
    );
    this.continuation = new Continuation(settings.stages + Math.ceil(tail) + 1, saved);
  }

  /** The present stage's penalty, in the problem's units. */
  get term(): SmoothedLp {
    if (this.current) return this.current;
    const { continuation, units } = this;
    const { stages } = this.settings;
    const beyond = Math.max(0, continuation.stage + 1 - stages);
    const p = continuation.between(1, units.p, stages);
    const ε = continuation.between(1, Math.max(this.ε, STAGE_EPSILON), stages);
    return (this.current = {
      p,
      λ: Math.max(this.λ, STAGE_LAMBDA * LAMBDA_FALL ** beyond) * units.lambda(p),
      ε: (beyond > 0 ? Math.max(this.ε, ε * EPSILON_FALL ** beyond) : ε) * units.x,
      floor: 1e-5 * units.x ** (p - 2),
    });
  }

  /** Counts a step, and says whether it ended the stage. */
  count(): boolean {
    const { continuation } = this;
    const t = Math.min(continuation.stage + 1, this.settings.stages);
    if (++continuation.steps < 7 + Math.round(t / 5)) return false;
    continuation.advance();
    this.current = undefined;
    return true;
  }
}
