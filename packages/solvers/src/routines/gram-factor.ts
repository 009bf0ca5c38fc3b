import { kernels, type Square } from '@proxfleet/kernels/internal';

/** Of each diagonal entry, so that dependent rows leave the factor bounded whatever their units. */
const FIRST_LIFT = 1e-13;

/** The Cholesky factor of a semidefinite matrix plus a diagonal. */
export class GramFactor {
  readonly matrix: Square;
  readonly factor: Square;
  /** What was added to the diagonal, the lift included. */
  readonly shifts: Float64Array;
  private readonly order: Int32Array;

  constructor(size: number) {
    const square = () => ({ values: new Float64Array(size * size), stride: size, size });
    [this.matrix, this.factor] = [square(), square()];
    this.shifts = new Float64Array(size);
    this.order = Int32Array.from(this.shifts.keys());
  }

  /** Factors matrix + diag(shift), lifted by as little as rounding allows. */
  refactor(shift: (i: number) => number): void {
    const { matrix, factor, shifts, order } = this;
    const { size } = matrix;
    const diagonal = shifts.map((_, i) => matrix.values[i * size + i] + shift(i));
    const largest = diagonal.reduce((most, value) => Math.max(most, value), 0) || 1;
    const bounded = (value: number, i: number) => {
      const row = factor.values.subarray(i * size, i * size + i);
      return kernels.dot(row, row) <= 1.01 * value;
    };
    for (let lift = FIRST_LIFT; lift < 1; lift *= 100) {
      diagonal.forEach((value, i) => (shifts[i] = value > 0 ? shift(i) + lift * value : largest));
      kernels.choleskyExtend(factor, 0, matrix, shifts, order);
      if (diagonal.every(bounded)) return;
    }
  }

  /** The least share of a row's squared norm that lies outside the span of those before it. */
  get weakestPivot(): number {
    const { matrix, factor } = this;
    const share = (at: number) => factor.values[at] ** 2 / matrix.values[at];
    return this.order.reduce((least, i) => Math.min(least, share(i * (matrix.size + 1))), 1);
  }

  /** `out` may be `v`. */
  solve(v: Float64Array, out: Float64Array): void {
    out.set(v);
    kernels.choleskySolve(this.factor, out);
  }
}
