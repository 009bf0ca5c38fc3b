import { kernels } from '@proxfleet/kernels/internal';
import { ConjugateGradient } from '../../routines/conjugate-gradient.js';
import type { AbsoluteProgram } from './program.js';

export const MOST_INNER_STEPS = 2000;

/** Solves (Q + diag(diagonal) + Kᵀ·diag(weights)·K)·step = rightSide, which the caller fills in. */
export class NewtonSystem {
  readonly weights: Float64Array;
  readonly diagonal: Float64Array;
  readonly rightSide: Float64Array;
  readonly step: Float64Array;
  private readonly cg: ConjugateGradient;
  private readonly image: Float64Array;
  private readonly spare: Float64Array;

  constructor(private readonly program: AbsoluteProgram) {
    const { domain, range } = program;
    [this.weights, this.image] = [range.zeros(), range.zeros()];
    [this.diagonal, this.rightSide] = [domain.zeros(), domain.zeros()];
    [this.step, this.spare] = [domain.zeros(), domain.zeros()];
    this.cg = new ConjugateGradient(domain);
  }

  /** Takes at least one step of conjugate gradients, until Σω|residual| ≤ slack; gives their number. */
  solve(order: number, ω: Float64Array, slack: number): number {
    const { program, cg } = this;
    const system = {
      apply: (x: Float64Array, out: Float64Array) => this.multiply(x, out),
      precondition: program.preconditioner(this.weights, this.diagonal, order),
    };
    let tests = 0;
    return cg.solve(system, this.rightSide, this.step.fill(0), {
      fromZero: true,
      maxSteps: MOST_INNER_STEPS,
      enough: () =>
        tests++ > 0 && program.domain.total(kernels.weightedAbsolute(cg.residual, ω)) <= slack,
    });
  }

  private multiply(x: Float64Array, out: Float64Array): void {
    const { program, image, spare } = this;
    program.apply(x, image);
    kernels.multiply(this.weights, image, image);
    program.applyAdjoint(image, out);
    program.smooth?.addCurvature(x, out);
    if (!program.positive) return;
    kernels.multiply(this.diagonal, x, spare);
    kernels.axpy(1, spare, out);
  }
}
