import { kernels } from '@proxfleet/kernels/internal';

/**
 * A semidefinite matrix as Q·T·Qᵀ with T tridiagonal, by Householder's reflections. In Q's basis a
 * solve with any shift takes linear time, which is all that eigenvectors would give at greater cost.
 */
export class Tridiagonal {
  private readonly diagonal: Float64Array;
  /** Entry k joins k − 1 and k. */
  private readonly beside: Float64Array;
  private readonly pivots: Float64Array;
  /** The k-th, of length √2 or 0, acts on the first k entries. */
  private readonly reflectors: Float64Array[] = [];
  /** Rounding can make T indefinite by about this much. */
  private readonly leastShift: number;

  /** It keeps and overwrites `values`. */
  constructor(values: Float64Array, size: number) {
    [this.diagonal, this.beside, this.pivots] = [0, 1, 2].map(() => new Float64Array(size));
    const rows = Array.from({ length: size }, (_, i) => values.subarray(i * size, (i + 1) * size));
    this.leastShift = 1e-15 * rows.reduce((trace, row, i) => trace + row[i], 0);
    for (let k = size - 1; k >= 0; k--) {
      const v = (this.reflectors[k] = rows[k].subarray(0, k));
      const norm = Math.sqrt(kernels.dot(v, v));
      this.diagonal[k] = rows[k][k];
      if (norm === 0) continue;
      this.beside[k] = v[k - 1] < 0 ? norm : -norm;
      v[k - 1] -= this.beside[k];
      kernels.combine(1 / Math.sqrt(norm * Math.abs(v[k - 1])), v, 0, v, v);
      reflectBothSides(values, size, v);
    }
  }

  /** x ← Qᵀx. */
  enter(x: Float64Array): void {
    for (let k = x.length - 1; k > 0; k--) reflect(this.reflectors[k], x);
  }

  /** x ← Qx. */
  leave(x: Float64Array): void {
    for (let k = 1; k < x.length; k++) reflect(this.reflectors[k], x);
  }

  /** x = (T + shift·I)⁻¹·b. */
  solve(shift: number, b: Float64Array, x: Float64Array): void {
    const { diagonal, beside, pivots } = this;
    const lift = Math.max(shift, this.leastShift);
    for (let k = 0; k < x.length; k++) {
      const factor = k > 0 ? beside[k] / pivots[k - 1] : 0;
      pivots[k] = Math.max(lift, diagonal[k] + lift - factor * beside[k]);
      x[k] = k > 0 ? b[k] - factor * x[k - 1] : b[k];
    }
    for (let k = x.length - 1, later = 0; k >= 0; k--) {
      x[k] = (x[k] - later) / pivots[k];
      later = beside[k] * x[k];
    }
  }
}

function reflect(v: Float64Array, x: Float64Array): void {
  const head = x.subarray(0, v.length);
  kernels.axpy(-kernels.dot(v, head), v, head);
}

/** M ← (I − vvᵀ)·M·(I − vvᵀ) on the leading block of v's size, which is M − v·wᵀ − w·vᵀ. */
function reflectBothSides(values: Float64Array, stride: number, v: Float64Array): void {
  const { length } = v;
  const both = new Float64Array(2 * length);
  const w = both.subarray(length);
  both.set(v);
  kernels.dotLines({ count: length, length, values, offset: 0, stride }, v, w);
  kernels.axpy(-0.5 * kernels.dot(v, w), v, w);
  const pair = { count: 2, length, values: both, offset: 0, stride: length };
  const factors = new Float64Array(2);
  for (let i = 0; i < length; i++) {
    [factors[0], factors[1]] = [-w[i], -v[i]];
    kernels.addLines(pair, factors, values.subarray(i * stride, i * stride + length));
  }
}
