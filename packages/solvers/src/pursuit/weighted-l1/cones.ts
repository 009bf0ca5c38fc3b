import { kernels } from '@proxfleet/kernels/internal';

/**
 * Second-order cones {(t, v): ‖v‖ ≤ t} of one size, laid end to end, with a primal point u and a
 * dual point s inside them. The scaling W of Nesterov and Todd (1997) takes both to one point,
 * λ = W·s = W⁻¹·u, and a Newton step is worked out there.
 */
export class Cones {
  readonly u: Float64Array;
  readonly s: Float64Array;
  /** W² = η²·(2·w·wᵀ − J) on each cone, where J = diag(1, −1, …, −1). */
  readonly w: Float64Array;
  readonly η: Float64Array;
  /** After `aim`, the primal step if the dual one were zero. The caller fills in the dual step. */
  readonly du: Float64Array;
  readonly ds: Float64Array;
  private readonly λ: Float64Array;
  private readonly scaledDu: Float64Array;
  private readonly scaledDs: Float64Array;

  constructor(
    readonly count: number,
    readonly size: number,
  ) {
    const vectors = Array.from({ length: 8 }, () => new Float64Array(count * size));
    [this.u, this.s, this.w, this.du, this.ds, this.λ, this.scaledDu, this.scaledDs] = vectors;
    this.η = new Float64Array(count);
  }

  /** Works out W and λ, and gives ⟨u, s⟩, or NaN if rounding has put a point on its cone's edge. */
  rescale(): number {
    const { u, s, w, size } = this;
    for (let k = 0, at = 0; k < this.count; k++, at += size) {
      const [primal, dual] = [Math.sqrt(this.form(u, u, at)), Math.sqrt(this.form(s, s, at))];
      const inner = u[at] * s[at] + this.tail(u, s, at);
      const twice = Math.sqrt(2 + (2 * inner) / (primal * dual));
      for (let i = at; i < at + size; i++)
        w[i] = (u[i] / primal + (i === at ? s[i] : -s[i]) / dual) / twice;
      this.η[k] = Math.sqrt(primal / dual);
    }
    this.scale(s, this.λ);
    return kernels.dot(this.λ, this.λ);
  }

  /** Aims at the optimum; or, given μ, at u∘s = μ with the curvature that the last step showed. */
  aim(μ?: number): void {
    const { λ, scaledDu: q, scaledDs: b, size } = this;
    if (μ === undefined) q.fill(0);
    for (let at = 0; μ !== undefined && at < q.length; at += size) {
      // q ← μ·e − q∘b, and then λ⁻¹∘q.
      const head = μ - q[at] * b[at] - this.tail(q, b, at);
      for (let i = at + 1; i < at + size; i++) q[i] = -q[at] * b[i] - b[at] * q[i];
      q[at] = (λ[at] * head - this.tail(λ, q, at)) / this.form(λ, λ, at);
      for (let i = at + 1; i < at + size; i++) q[i] = (q[i] - q[at] * λ[i]) / λ[at];
    }
    kernels.axpy(-1, λ, q);
    this.scale(q, this.du);
  }

  /** Completes du from ds, and gives the longest step that stays in the cones. */
  respond(): number {
    const { λ, scaledDu, scaledDs, size } = this;
    this.scale(this.ds, scaledDs);
    kernels.axpy(-1, scaledDs, scaledDu);
    this.scale(scaledDu, this.du);
    let fastest = 0;
    for (let at = 0; at < λ.length; at += size)
      fastest = Math.max(fastest, this.exitRate(scaledDu, at), this.exitRate(scaledDs, at));
    return 1 / fastest;
  }

  advance(length: number): void {
    kernels.axpy(length, this.du, this.u);
    kernels.axpy(length, this.ds, this.s);
  }

  /** The largest root ρ of form(ρ·λ + d) = 0, which is one over the step that reaches the edge. */
  private exitRate(d: Float64Array, at: number): number {
    const { λ } = this;
    const [a, b, c] = [this.form(λ, λ, at), this.form(λ, d, at), this.form(d, d, at)];
    return (Math.sqrt(Math.max(0, b * b - a * c)) - b) / a;
  }

  private scale(v: Float64Array, out: Float64Array): void {
    const { w, η, size } = this;
    for (let k = 0, at = 0; k < this.count; k++, at += size) {
      const inner = this.tail(w, v, at);
      const along = v[at] + inner / (1 + w[at]);
      out[at] = η[k] * (w[at] * v[at] + inner);
      for (let i = at + 1; i < at + size; i++) out[i] = η[k] * (v[i] + along * w[i]);
    }
  }

  /** aᵀJb on the cone that starts at `at`. */
  private form(a: Float64Array, b: Float64Array, at: number): number {
    return a[at] * b[at] - this.tail(a, b, at);
  }

  private tail(a: Float64Array, b: Float64Array, at: number): number {
    let sum = 0;
    for (let i = at + 1; i < at + this.size; i++) sum += a[i] * b[i];
    return sum;
  }
}
