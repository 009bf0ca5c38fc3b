import { kernels } from '@proxfleet/kernels/internal';
import {
  cyclicDifferences,
  entriesIn,
  separable,
  stridesOf,
  type Operator,
} from '@proxfleet/operators/internal';
import { joined } from './coils.js';

/** Loops of the split Bregman setting end here if their tolerance is out of reach. */
const MOST_SWEEPS = 10_000;

/**
 * FNCR's backward step, which aims at the minimiser of ½‖U − v‖² + κ·Σ w|DU|. The weights hold one
 * image for each axis, and are zero where a difference would wrap round the edge.
 */
export class EdgeFilter {
  /** Weights of 1, with those zeros. */
  readonly inside: Float64Array;
  private readonly D: Operator;
  private readonly rough: Float64Array;

  constructor(private readonly shape: readonly number[]) {
    const along = (axis: number) =>
      separable(shape, 'product', (index, _, other) => Number(other !== axis || index > 0));
    this.inside = joined(shape.map((_, axis) => along(axis)));
    this.D = cyclicDifferences(shape);
    this.rough = new Float64Array(2 * this.D.rows);
  }

  /** w = ψ′(|Du|)/ψ′(0). */
  reweigh(u: Float64Array, mu: number, w: Float64Array): void {
    this.D.apply(u, this.rough);
    kernels.imagePower(this.rough, w);
    for (let k = 0; k < w.length; k++)
      w[k] = (2 * this.inside[k]) / (1 + Math.exp(Math.min(Math.sqrt(w[k]) / mu, 50)));
  }

  /** ν, the ∞-norm of Dᵀw²D. */
  norm(w: Float64Array): number {
    const pixels = entriesIn(this.shape);
    const sums = new Float64Array(pixels);
    stridesOf(this.shape).forEach((stride, axis) => {
      for (let pixel = stride; pixel < pixels; pixel++) {
        const square = w[axis * pixels + pixel] ** 2;
        sums[pixel] += square;
        sums[pixel - stride] += square;
      }
    });
    return 2 * sums.reduce((most, sum) => Math.max(most, sum), 0);
  }

  /** One sweep: U = v − Dᵀ cut(2θw²Dv, 2κw). */
  sweep(w: Float64Array, theta: number, kappa: number, v: Float64Array, U: Float64Array): void {
    this.D.apply(v, this.rough);
    kernels.cutWeighted(2 * theta, 2 * kappa, w, this.rough);
    this.D.applyAdjoint(this.rough, U);
    kernels.combine(1, v, -1, U, U);
  }

  /** The paper's split Bregman solve, in which both loops end at a relative change of `tolerance`. */
  solver(tolerance: number): EdgeFilter['sweep'] {
    const { D, rough } = this;
    const [e, g] = [rough.slice(), rough.slice()];
    const [X, next] = [new Float64Array(2 * D.columns), new Float64Array(2 * D.columns)];
    const advance = (from: Float64Array, to: Float64Array) => {
      kernels.axpy(-1, to, from);
      const moved = kernels.dot(from, from) > tolerance ** 2 * kernels.dot(to, to);
      from.set(to);
      return moved;
    };
    return (w, theta, kappa, v, U) => {
      U.set(v);
      X.set(v);
      e.fill(0);
      for (let sweeps = 0, moving = true; moving && sweeps < MOST_SWEEPS; moving = advance(U, X)) {
        D.apply(U, g);
        kernels.weighImages(w, g);
        kernels.axpy(1, e, g);
        kernels.shrinkRuns(2, kappa / theta, g, e);
        kernels.combine(1, g, -1, e, e);
        kernels.combine(2, e, -1, g, g);
        do {
          D.apply(X, rough);
          kernels.weighImages(w, rough);
          kernels.axpy(1, g, rough);
          kernels.weighImages(w, rough);
          D.applyAdjoint(rough, next);
          kernels.combine(1, v, -theta, next, next);
          sweeps++;
        } while (advance(X, next) && sweeps < MOST_SWEEPS);
      }
    };
  }
}
