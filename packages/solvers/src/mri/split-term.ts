import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Operator } from '@proxfleet/operators';
import type { Coils } from './coils.js';
import type { Figures } from './method.js';

/**
 * A penalty weight·Σ‖(Rx)_l‖ under the splitting w = Rx, with the penalty parameter μ and the scaled
 * multiplier v. A group l is one complex entry or, given `coils`, all that R gives for one pixel
 * in all coils.
 */
export class SplitTerm {
  readonly w: Float64Array;
  readonly v: Float64Array;
  private readonly image: Float64Array;
  private readonly squares: Float64Array;

  constructor(
    private readonly operator: Operator,
    public mu: number,
    private readonly weight: number,
    private readonly coils?: Coils,
  ) {
    const length = 2 * operator.rows * (coils?.count ?? 1);
    [this.w, this.v, this.image] = Array.from({ length: 3 }, () => new Float64Array(length));
    this.squares = new Float64Array(coils ? operator.columns : operator.rows);
  }

  /** Collective. Sets w = Rx, and gives the norms of its groups. */
  beginAt(x: Float64Array): Float64Array {
    this.apply(x, this.w);
    return this.measure(this.w).map(Math.sqrt);
  }

  /** side += μRᴴ(w − v), the term's part of the right side for x. */
  addPull(side: Float64Array, work: Float64Array): void {
    kernels.combine(this.mu, this.w, -this.mu, this.v, this.image);
    this.addAdjoint(this.image, side, work);
  }

  /** Collective. w = shrink(Rx + v), and v gets the rest. */
  update(x: Float64Array): void {
    const { w, v } = this;
    this.apply(x, w);
    kernels.axpy(1, w, v);
    const factors = this.measure(v);
    kernels.shrinkingFactors(this.weight / this.mu, factors);
    w.set(v);
    kernels.weighImages(factors, w);
    kernels.axpy(-1, w, v);
  }

  /**
   * Collective. The groups of p = μv are no longer than the weight, so p is dual feasible. This adds
   * Rᴴp to `force`, and gives the penalty at x.
   */
  certify(x: Float64Array, force: Float64Array, work: Float64Array): number {
    kernels.combine(this.mu, this.v, 0, this.v, this.image);
    this.addAdjoint(this.image, force, work);
    this.apply(x, this.image);
    const squares = this.measure(this.image);
    let sum = 0;
    for (let l = 0; l < squares.length; l++) sum += Math.sqrt(squares[l]);
    return this.weight * sum;
  }

  private apply(x: Float64Array, out: Float64Array): void {
    if (this.coils) this.coils.each([x, out], (from, to) => this.operator.apply(from, to));
    else this.operator.apply(x, out);
  }

  private addAdjoint(y: Float64Array, out: Float64Array, work: Float64Array): void {
    if (this.coils) this.coils.each([y, work], (from, to) => this.operator.applyAdjoint(from, to));
    else this.operator.applyAdjoint(y, work);
    kernels.axpy(1, work, out);
  }

  private measure(y: Float64Array): Float64Array {
    if (this.coils) this.coils.power(y, this.squares);
    else kernels.imagePower(y, this.squares);
    return this.squares;
  }
}

/** The smooth part of an objective, at x. */
interface Smooth {
  x: Float64Array;
  loss: number;
  gradient: Float64Array;
}

/**
 * Collective. The KKT conditions of loss + factor·Σ terms: the gradient must balance the duals'
 * force Rᴴp, and ⟨p, Rx⟩ must reach the penalty. No penalty parameter enters either.
 */
export function stationarity(
  space: Space,
  { x, loss, gradient }: Smooth,
  terms: readonly SplitTerm[],
  factor = 1,
): Figures {
  const [force, work] = [space.zeros(), space.zeros()];
  const penalty = factor * terms.reduce((sum, term) => sum + term.certify(x, force, work), 0);
  kernels.combine(1, gradient, factor, force, work);
  return {
    objective: loss + penalty,
    gap: penalty - factor * space.dot(force, x),
    residual: space.dot(work, work),
    scale: Math.max(space.dot(gradient, gradient), factor ** 2 * space.dot(force, force)),
  };
}
