import { kernels } from '@proxfleet/kernels/internal';

/** Improves x toward (G + shift·I)·x = b. */
export type ShiftedSolve = (shift: number, b: Float64Array, x: Float64Array) => void;

/** Inexact solves are not worth more than a few rounds, or an error below a share of the first. */
interface Patience {
  rounds: number;
  slack: number;
}

const EXACT: Patience = { rounds: 40, slack: 0 };

/**
 * For G = A·D·Aᵀ, the least move from z in the norm of D⁻¹ that brings ‖b − Ax‖ down to δ is D·Aᵀy,
 * where (G + shift·I)·y = b − Az and shift·‖y‖ = δ. This finds y and the shift, from the last ones.
 *
 * 1/(shift·‖y‖) is concave in 1/shift, so Newton's method on it is safe (Moré and Sorensen, 1983).
 */
export class BallMultiplier {
  readonly y: Float64Array;
  /** Zero until the first solve, and always without noise. */
  shift = 0;
  private readonly image: Float64Array;
  private readonly rate: Float64Array;

  /** `typical` is the size of G's eigenvalues at the first solve. */
  constructor(
    size: number,
    private readonly noise: number,
    private readonly typical: number,
  ) {
    [this.y, this.image, this.rate] = [0, 1, 2].map(() => new Float64Array(size));
  }

  find(solve: ShiftedSolve, residual: Float64Array, { rounds, slack } = EXACT): void {
    const { y, image, rate, noise } = this;
    if (noise === 0) return solve(0, residual, y);
    const excess = Math.sqrt(kernels.dot(residual, residual)) / noise - 1;
    if (!(excess > 0)) return void y.fill(0);
    this.shift ||= this.typical / excess;
    for (let round = 0, first = 0; ; round++) {
      const { shift } = this;
      solve(shift, residual, y);
      const squares = kernels.dot(y, y);
      const miss = (shift * Math.sqrt(squares)) / noise - 1;
      first ||= Math.abs(miss);
      if (!(Math.abs(miss) > Math.max(1e-12, slack * first)) || round === rounds) return;
      kernels.combine(1, residual, -shift, y, image);
      solve(shift, image, rate);
      const growth = (miss * squares) / Math.abs(kernels.dot(y, rate));
      this.shift /= Math.min(1e3, Math.max(0.1, 1 + growth));
    }
  }
}
