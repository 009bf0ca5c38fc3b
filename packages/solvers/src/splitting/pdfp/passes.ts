import { kernels } from '@proxfleet/kernels/internal';
import type { Stacked } from '../layout/stack.js';
import { explicitRule, implicitRule, type DualRule } from './dual-rule.js';
import type { Model } from './model.js';

/**
 * The iteration of Chen, Huang and Zhang (2016), equations 1.5 and 2.1. It keeps the true
 * multipliers y_i = (λ_i/γ)·v_i in place of the paper's v_i, so that γ can change between passes,
 * and gives each term its own λ_i. With s = ΣB_iᵀy_i kept, a pass takes one product each way.
 */
export class Passes {
  /** x, s and y end to end. */
  readonly state: Float64Array;
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly y: Stacked;
  private readonly rules: DualRule[];
  private readonly h: Float64Array;
  private readonly z: Stacked;

  /** `λ`, if given, serves every term, as in the paper. */
  constructor(
    private readonly model: Model,
    λ?: number,
  ) {
    const { domain, dual, terms } = model;
    const n = domain.length;
    this.state = new Float64Array(2 * n + dual.length);
    [this.x, this.s] = [this.state.subarray(0, n), this.state.subarray(n, 2 * n)];
    this.y = dual.vector(this.state.subarray(2 * n));
    [this.h, this.z] = [domain.zeros(), dual.vector()];
    this.rules = dual.pieces.map((piece) => {
      const { implicit } = terms[piece.term];
      if (implicit)
        return implicitRule(piece, model, implicit.rows, λ ?? model.allowance / implicit.blocks);
      return explicitRule(piece, λ ?? model.weightOf(piece.term));
    });
  }

  run(γ: number): void {
    const { model, x, s, y, h, z, rules } = this;
    if (model.L > 0) {
      model.gradient(x, h);
      kernels.axpy(-γ, h, x);
    }
    // From here x holds u = x − γ∇f₁(x).
    if (model.hasDuals) {
      kernels.combine(1, x, -γ, s, h);
      model.prox(h, γ);
      model.dual.misfit(h, z);
      for (let k = 0; k < rules.length; k++) rules[k].update(z.parts[k], y.parts[k], γ);
      model.dual.applyAdjoint(y, s);
      kernels.axpy(-γ, s, x);
    }
    model.prox(x, γ);
  }

  /** This rank's parts of ‖Δx‖² and Σ‖Δy_i‖²/λ_i, from factor·other to the state. */
  distanceFrom(other: Float64Array, factor = 1): [number, number] {
    const { model, x, y, h, z } = this;
    const { domain, dual } = model;
    kernels.combine(1, x, -factor, other.subarray(0, x.length), h);
    kernels.combine(1, y.all, -factor, other.subarray(2 * x.length), z.all);
    const duals = dual.pieces.reduce(
      (sum, piece, k) => sum + (dual.counts(piece) ? this.rules[k].measure(z.parts[k]) : 0),
      0,
    );
    return [domain.sharded || domain.comm.rank === 0 ? kernels.dot(h, h) : 0, duals];
  }
}
