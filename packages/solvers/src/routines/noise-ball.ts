import { kernels } from '@proxfleet/kernels/internal';
import { BallMultiplier } from './ball-multiplier.js';
import { ConjugateGradient } from './conjugate-gradient.js';
import { GramSystem } from './gram-system.js';
import type { RowOperator } from './row-operator.js';
import { Tridiagonal } from './tridiagonal.js';

/** The set ‖operator·x − target‖ ≤ noise, which must not be empty. */
export interface BallShape {
  operator: RowOperator;
  target: Float64Array;
  noise: number;
  /** The mean squared norm of a row. */
  rowSquare: number;
}

/** What an iterative projection leaves of the error that its warm start had. */
const SLACK = 0.01;
const MAX_STEPS = 200;
/** A run is taken to have this many projections, each of this many products if iterative. */
const [PROJECTIONS, PRODUCTS_EACH] = [200, 30];

/** Whether factoring AAᵀ should cost less over a run than conjugate gradients. */
export function worthFactoring(operator: RowOperator): boolean {
  const each = operator.range.length ** 2 / operator.work;
  const cost = operator.factorCost + PROJECTIONS * each;
  return operator.factorable && cost <= PROJECTIONS * PRODUCTS_EACH;
}

/**
 * Projection onto ‖Ax − b‖ ≤ δ, as x = z + Aᵀy. It is a formula where AAᵀ = νI, and a direct solve
 * where the rows are few. Otherwise it is iterative, and exact only in the limit of calls at nearby z.
 */
export class NoiseBall {
  /** Those of the latest projection: its multiplier, and the move Aᵀy. */
  readonly y: Float64Array;
  readonly move: Float64Array;
  /** How nearly dependent the rows are, if a Cholesky factor has shown it. */
  weakestPivot = 1;
  private readonly residual: Float64Array;
  private readonly findMultiplier: (z: Float64Array) => void;

  /** Collective. */
  constructor(
    private readonly shape: BallShape,
    direct = worthFactoring(shape.operator),
  ) {
    const { domain, range, rowGram } = shape.operator;
    [this.y, this.residual, this.move] = [range.zeros(), range.zeros(), domain.zeros()];
    if (rowGram) this.findMultiplier = this.byFormula(rowGram);
    else if (!direct) this.findMultiplier = this.byConjugateGradients();
    else this.findMultiplier = shape.noise > 0 ? this.byTridiagonal() : this.byCholesky();
  }

  /** `out` may be `z`. Collective. */
  project(z: Float64Array, out: Float64Array): void {
    this.findMultiplier(z);
    this.shape.operator.applyAdjoint(this.y, this.move);
    kernels.combine(1, z, 1, this.move, out);
  }

  /** Drops the warm start. */
  forget(): void {
    this.y.fill(0);
    this.move.fill(0);
  }

  private residualAt(z: Float64Array): Float64Array {
    const { operator, target } = this.shape;
    operator.apply(z, this.residual);
    kernels.combine(1, target, -1, this.residual, this.residual);
    return this.residual;
  }

  private byFormula(ν: number) {
    return (z: Float64Array) => {
      const r = this.residualAt(z);
      const norm = Math.sqrt(kernels.dot(r, r));
      const share = norm > this.shape.noise ? 1 - this.shape.noise / norm : 0;
      kernels.combine(share / ν, r, 0, r, this.y);
    };
  }

  /** It corrects the last multiplier, so that the factor's error fades as the calls converge. */
  private byCholesky() {
    const system = new GramSystem(this.shape.operator);
    const { precondition } = system.factored(0);
    this.weakestPivot = system.weakestPivot;
    return (z: Float64Array) => {
      kernels.axpy(1, z, this.move);
      precondition(this.residualAt(this.move), this.residual);
      kernels.axpy(1, this.residual, this.y);
    };
  }

  private byTridiagonal() {
    const { operator, noise, rowSquare } = this.shape;
    const size = operator.range.length;
    const gram = new Float64Array(size * size);
    operator.gram(undefined, gram, new Float64Array(gram.length));
    const basis = new Tridiagonal(gram, size);
    const multiplier = new BallMultiplier(size, noise, rowSquare);
    return (z: Float64Array) => {
      basis.enter(this.residualAt(z));
      multiplier.find((shift, b, x) => basis.solve(shift, b, x), this.residual);
      this.y.set(multiplier.y);
      basis.leave(this.y);
      operator.spent += (2 * size ** 2) / operator.work;
    };
  }

  private byConjugateGradients() {
    const { operator, target, noise, rowSquare } = this.shape;
    const [system, solver] = [new GramSystem(operator), new ConjugateGradient(operator.range)];
    const multiplier = new BallMultiplier(operator.range.length, noise, rowSquare);
    const rounding = 1e-14 * operator.range.norm(target);
    const effort = {
      maxSteps: MAX_STEPS,
      enough: (residual: number, first: number) => residual <= Math.max(SLACK * first, rounding),
    };
    return (z: Float64Array) => {
      multiplier.find(
        (shift, b, x) => void solver.solve(system.byProducts(shift), b, x, effort),
        this.residualAt(z),
        { slack: 10 * SLACK, rounds: 4 },
      );
      this.y.set(multiplier.y);
    };
  }
}
