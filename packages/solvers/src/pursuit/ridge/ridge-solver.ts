import { expand } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { adjoint, ShardedOperator } from '@proxfleet/operators/internal';
import type { RegressionProblem } from '../../regression/problem.js';
import { ConjugateGradient, type SymmetricMap } from '../../routines/conjugate-gradient.js';
import { GramFactor } from '../../routines/gram-factor.js';
import { GramSystem } from '../../routines/gram-system.js';
import { MAX_FACTORED, RowOperator } from '../../routines/row-operator.js';
import { estimateLineNorms } from '../line-norms.js';

export interface RidgeEffort {
  /** A Cholesky factor makes the solve direct. */
  preconditioner: 'none' | 'diagonal' | 'cholesky';
  maxSteps: number;
  /** It ends at this share of its first residual. */
  accuracy: number;
}

export const DIRECT: RidgeEffort = { preconditioner: 'cholesky', maxSteps: 5, accuracy: 1e-8 };

/** Whether the Gram matrix of the shorter side can be factored. */
export function factorable(shape: { rows: number; columns: number; complex?: boolean }): boolean {
  return Math.min(shape.rows, shape.columns) * (shape.complex ? 2 : 1) <= MAX_FACTORED;
}

/** Solves (AᵀA + diag(ridge))·x = Aᵀb, for any λ of one problem. Calls here are collective. */
export class RidgeSolver {
  /** For each number of x. An infinite one holds it at zero. */
  readonly ridge: Float64Array;
  /** Each column's squared norm, or an estimate, and their mean. */
  readonly squares: Float64Array;
  readonly meanSquare: number;
  private readonly solver: ConjugateGradient;
  private readonly right: Float64Array;
  private readonly image: Float64Array;
  private refactor?: () => SymmetricMap;

  constructor(private readonly problem: RegressionProblem) {
    const { operator, columns } = problem;
    const { domain, range } = operator;
    [this.ridge, this.right, this.image] = [domain.zeros(), domain.zeros(), range.zeros()];
    this.solver = new ConjugateGradient(domain);
    if (columns) {
      this.squares = columns.squares;
      this.meanSquare = domain.total(kernels.sum(columns.squares)) / domain.dimension;
      return;
    }
    const norms = estimateLineNorms((y, out) => operator.applyAdjoint(y, out), range, domain);
    this.squares = norms.inverses?.map((it) => it ** -2) ?? domain.zeros().fill(norms.meanSquare);
    this.meanSquare = norms.meanSquare;
  }

  /** Improves x in place, and gives the steps taken. */
  solve(x: Float64Array, { preconditioner, maxSteps, accuracy }: RidgeEffort): number {
    const { ridge, right, image, squares } = this;
    const { operator } = this.problem;
    const correlations = this.problem.correlations();
    for (let i = 0; i < x.length; i++) right[i] = ridge[i] < Infinity ? correlations[i] : 0;
    const apply: SymmetricMap = (v, out) => {
      operator.apply(v, image);
      operator.applyAdjoint(image, out);
      for (let i = 0; i < v.length; i++)
        out[i] = ridge[i] < Infinity ? out[i] + ridge[i] * v[i] : 0;
    };
    const diagonal: SymmetricMap = (r, out) => {
      for (let i = 0; i < r.length; i++) out[i] = r[i] / (squares[i] + ridge[i]);
    };
    const precondition =
      preconditioner === 'cholesky'
        ? this.cholesky()
        : { diagonal, none: undefined }[preconditioner];
    const rounding = 1e-14 * operator.domain.norm(right);
    const enough = (residual: number, first: number) =>
      residual <= Math.max(accuracy * first, rounding);
    return this.solver.solve({ apply, precondition }, right, x, { maxSteps, enough });
  }

  private cholesky(): SymmetricMap {
    const { domain, range } = this.problem.operator;
    this.refactor ??= domain.dimension <= range.dimension ? this.byColumns() : this.byRows();
    return this.refactor();
  }

  /** AᵀA is formed once, and every rank factors the whole of it. */
  private byColumns(): () => SymmetricMap {
    const { local, sharding, domain } = this.problem.operator;
    const axis = sharding.axis === 'rows' ? 'columns' : 'rows';
    const transposed = new ShardedOperator(adjoint(local), { ...sharding, axis });
    const operator = new RowOperator(transposed, { work: 0 });
    const gram = new GramFactor(operator.range.length);
    operator.gram(undefined, gram.matrix.values, gram.factor.values);
    const whole = (v: Float64Array) => (domain.sharded ? expand(domain.save(v)) : v);
    const solved = operator.range.zeros();
    return () => {
      const ridge = whole(this.ridge);
      gram.refactor((i) => ridge[i]);
      return (r, out) => {
        gram.solve(whole(r), solved);
        out.set(domain.part(solved));
      };
    };
  }

  /** With D = 1/ridge, the inverse is D − D·Aᵀ·(I + A·D·Aᵀ)⁻¹·A·D (Woodbury). */
  private byRows(): () => SymmetricMap {
    const { operator: source, columns } = this.problem;
    const facts = { work: 0, stored: columns?.shard.operator, adjustment: columns?.adjustment };
    const operator = new RowOperator(source, facts);
    const gram = new GramSystem(operator);
    const image = operator.range.zeros();
    return () => {
      const D = this.ridge.map((ridge) => 1 / ridge);
      gram.weigh(D);
      const { precondition } = gram.factored(1);
      return (r, out) => {
        kernels.multiply(D, r, out);
        operator.apply(out, image);
        precondition(image, image);
        operator.applyAdjoint(image, out);
        kernels.combine(1, r, -1, out, out);
        kernels.multiply(D, out, out);
      };
    };
  }
}
