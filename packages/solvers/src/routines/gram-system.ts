import type { LinearSystem } from './conjugate-gradient.js';
import { GramFactor } from './gram-factor.js';
import type { RowOperator, Weights } from './row-operator.js';

/** A·D·Aᵀ + shift·I, by products, and where asked with a Cholesky factor as its preconditioner. */
export class GramSystem {
  private readonly between: Float64Array;
  private cholesky?: GramFactor;
  private weights: Weights;
  private formed = false;
  private shift = NaN;

  constructor(private readonly operator: RowOperator) {
    this.between = operator.domain.zeros();
  }

  /** Sets D, which is I at first. Call it again whenever the weights change. */
  weigh(weights: Weights): void {
    [this.weights, this.formed, this.shift] = [weights, false, NaN];
  }

  /** That of the latest factor. */
  get weakestPivot(): number {
    return this.cholesky?.weakestPivot ?? 1;
  }

  byProducts(shift: number): LinearSystem {
    return {
      apply: (y, out) => {
        this.operator.applyGram(this.weights, y, this.between, out);
        if (shift !== 0) for (let i = 0; i < y.length; i++) out[i] += shift * y[i];
      },
    };
  }

  /** Collective. It holds until the next call. */
  factored(shift: number): Required<LinearSystem> {
    const { operator } = this;
    const size = operator.range.length;
    const cholesky = (this.cholesky ??= new GramFactor(size));
    if (!this.formed) operator.gram(this.weights, cholesky.matrix.values, cholesky.factor.values);
    if (shift !== this.shift) cholesky.refactor(() => shift);
    [this.formed, this.shift] = [true, shift];
    const { apply } = this.byProducts(shift);
    return {
      apply(y, out) {
        apply(y, out);
        // With none of the lift, conjugate gradients would chase rounding along dependent rows.
        for (let i = 0; i < size; i++) out[i] += 0.01 * (cholesky.shifts[i] - shift) * y[i];
      },
      precondition(v, out) {
        cholesky.solve(v, out);
        operator.spent += size ** 2 / operator.work;
      },
    };
  }
}
