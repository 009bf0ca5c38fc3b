import { estimateSquaredNorm } from '@proxfleet/operators/internal';
import { interrupted } from '../../driver/verdict.js';
import type { RegressionProblem } from '../problem.js';

/** The step share/L, where L estimates ‖A‖² and grows whenever a move shows it to be too low. */
export class StepSize {
  L: number;

  /** Collective, unless there is a `saved` L. A `fixed` step is never changed. */
  constructor(
    private readonly problem: RegressionProblem,
    private readonly rule: { share: number; fixed?: number },
    saved?: number,
  ) {
    const { operator } = problem;
    const options = { interrupted: () => interrupted(operator.comm) };
    this.L = saved ?? 1.02 * estimateSquaredNorm(operator, options);
  }

  get value(): number {
    return this.rule.fixed ?? this.rule.share / (this.L || 1);
  }

  /** Takes ‖d‖², ‖Ad‖² and ‖r‖² for a move d, and says whether the step was too long. */
  check(move: number, image: number, residual: number): boolean {
    const aboveRounding = image > 1e-20 * (residual + this.problem.targetNorm ** 2);
    const tooLong = !this.rule.fixed && aboveRounding && image > this.L * move;
    if (tooLong) this.L = (1.02 * image) / move;
    return tooLong;
  }
}
