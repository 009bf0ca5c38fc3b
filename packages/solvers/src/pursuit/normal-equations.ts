import { kernels } from '@proxfleet/kernels/internal';
import { ConjugateGradient, type LinearSystem } from '../routines/conjugate-gradient.js';
import { GramSystem } from '../routines/gram-system.js';
import type { RowOperator } from '../routines/row-operator.js';

/** A vector and its product with the operator, which move together. */
export interface Tracked {
  x: Float64Array;
  image: Float64Array;
}

/** How a least-squares fit stands: ‖b − Ax‖, and the size of its cosines with the columns. */
export interface Standing {
  misfit: number;
  cosine: number;
}

/** Conjugate gradients on BᵀB, where B = A·diag(scales) has columns of about unit norm, or zero. */
export class NormalEquations {
  readonly scales: Float64Array;
  maxSteps = 0;
  private readonly solver: ConjugateGradient;
  private readonly vectors: Record<'right' | 'unknown' | 'direction' | 'image', Float64Array>;
  private readonly system: LinearSystem;
  private gram?: GramSystem;

  constructor(private readonly operator: RowOperator) {
    const { domain, range } = operator;
    const [right, unknown, direction] = [domain.zeros(), domain.zeros(), domain.zeros()];
    const image = range.zeros();
    this.scales = domain.zeros();
    this.vectors = { right, unknown, direction, image };
    this.solver = new ConjugateGradient(domain);
    this.system = {
      apply: (u, out) => {
        this.forward(u);
        this.back(image, out);
      },
    };
  }

  /** Says that the scales have changed. With `factored`, (BᵀB)⁺ = Bᵀ(BBᵀ)⁻²B preconditions. */
  rescaled(factored: boolean): void {
    this.system.precondition = undefined;
    if (!factored) return;
    const { image } = this.vectors;
    this.gram ??= new GramSystem(this.operator);
    this.gram.weigh(this.scales.map((scale) => scale * scale));
    // A smaller shift would let the square of the inverse blow rounding up in BBᵀ's null space.
    const { precondition } = this.gram.factored(1e-10);
    this.system.precondition = (u, out) => {
      this.forward(u);
      precondition(image, image);
      precondition(image, image);
      this.back(image, out);
    };
  }

  /** Moves the point toward the least ‖target − Ax‖. Collective. */
  fit(point: Tracked, target: Float64Array, enough: (standing: Standing) => boolean): Standing {
    const { image, right } = this.vectors;
    const standing = (residual: number) => {
      kernels.combine(1, target, -1, point.image, image);
      const misfit = Math.sqrt(kernels.dot(image, image));
      return { misfit, cosine: residual / misfit };
    };
    kernels.combine(1, target, -1, point.image, image);
    this.back(image, right);
    this.run(point, (residual, first) => enough(standing(residual)) || residual <= 1e-15 * first);
    return standing(this.operator.domain.norm(this.solver.residual));
  }

  /** Moves the point, with the least change in its image, until Aᵀ·image = pull on the columns. */
  balance(point: Tracked, pull: Float64Array, accuracy: number): void {
    const { right, direction } = this.vectors;
    kernels.multiply(this.scales, pull, direction);
    const goal = accuracy * this.operator.domain.norm(direction);
    this.back(point.image, right);
    kernels.combine(1, direction, -1, right, right);
    this.run(point, (residual, first) => residual <= Math.max(goal, 1e-15 * first));
  }

  private run(point: Tracked, enough: (residual: number, first: number) => boolean): void {
    const { right, unknown, direction, image } = this.vectors;
    const onMove = (length: number) => {
      kernels.axpy(length, direction, point.x);
      kernels.axpy(length, image, point.image);
    };
    const effort = { maxSteps: this.maxSteps, fromZero: true, enough, onMove };
    this.solver.solve(this.system, right, unknown.fill(0), effort);
  }

  private forward(u: Float64Array): void {
    const { direction, image } = this.vectors;
    kernels.multiply(this.scales, u, direction);
    this.operator.apply(direction, image);
  }

  private back(v: Float64Array, out: Float64Array): void {
    this.operator.applyAdjoint(v, out);
    kernels.multiply(this.scales, out, out);
  }
}
