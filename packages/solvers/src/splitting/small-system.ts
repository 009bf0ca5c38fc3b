import type { Axis } from '@proxfleet/core/internal';
import { kernels, type Square } from '@proxfleet/kernels/internal';
import type { Operator } from '@proxfleet/operators';

/** A·W·Aᵀ for `rows`, or Aᵀ·W·A for `columns`, by products alone, so that it serves any operator. */
export function gramOf(operator: Operator, axis: Axis, weights?: Float64Array): Float64Array {
  const [size, other] =
    axis === 'rows' ? [operator.rows, operator.columns] : [operator.columns, operator.rows];
  const [first, second] =
    axis === 'rows' ? (['applyAdjoint', 'apply'] as const) : (['apply', 'applyAdjoint'] as const);
  const [gram, unit, line] = [size * size, size, other].map((length) => new Float64Array(length));
  for (let i = 0; i < size; i++) {
    operator[first](unit.fill(0).fill(1, i, i + 1), line);
    if (weights) kernels.multiply(weights, line, line);
    operator[second](line, gram.subarray(i * size, (i + 1) * size));
  }
  return gram;
}

/** Solves with G + shift·diag(metric) for a semidefinite G. It factors anew when the shift changes. */
export class ShiftedSolver {
  private readonly matrix: Square;
  private readonly factor: Square;
  private readonly image: Float64Array;
  private shift = NaN;

  constructor(
    gram: Float64Array,
    private readonly metric: Float64Array,
  ) {
    const size = metric.length;
    this.matrix = { values: gram, stride: size, size };
    this.factor = { ...this.matrix, values: new Float64Array(gram.length) };
    this.image = new Float64Array(size);
  }

  /** In place. */
  solve(shift: number, x: Float64Array): void {
    if (shift !== this.shift) {
      const shifts = this.metric.map((value) => shift * value);
      kernels.choleskyExtend(this.factor, 0, this.matrix, shifts, Int32Array.from(shifts.keys()));
      this.shift = shift;
    }
    kernels.choleskySolve(this.factor, x);
  }

  /** G·x, until the next call. */
  times(x: Float64Array): Float64Array {
    const { values, size } = this.matrix;
    kernels.dotLines({ count: size, length: size, values, offset: 0, stride: size }, x, this.image);
    return this.image;
  }

  /** xᵀGx. */
  form(x: Float64Array): number {
    return Math.max(0, kernels.dot(x, this.times(x)));
  }
}
