import { kernels } from '@proxfleet/kernels/internal';
import type { ShardedOperator } from '@proxfleet/operators/internal';
import { fillProbe, probedNorms } from '../../routines/probe.js';

/** With no more rows or columns than this, the columns' norms are found exactly. */
const FEW = 256;

/** ½‖Ax − b‖² for an x that every rank holds whole. Calls are collective. */
export class Squares {
  readonly size: number;
  readonly targetNorm: number;
  private readonly misfit: Float64Array;
  private readonly local: Float64Array;
  private readonly rider = new Float64Array(1);

  /** `target` is this rank's part. */
  constructor(
    readonly operator: ShardedOperator,
    readonly target: Float64Array,
  ) {
    this.size = operator.domain.dimension;
    this.targetNorm = operator.range.norm(target);
    [this.misfit, this.local] = [operator.range.zeros(), operator.domain.zeros()];
  }

  /** out = A·x. */
  apply(x: Float64Array, out: Float64Array): void {
    this.operator.domain.map.pick(x, this.local);
    this.operator.apply(this.local, out);
  }

  /** out = Aᵀ·y, whole. Gives ‖y‖², which rides along. */
  applyAdjoint(y: Float64Array, out: Float64Array): number {
    const { operator, local, rider } = this;
    rider[0] = kernels.dot(y, y);
    operator.applyAdjoint(y, local, rider);
    operator.domain.map.place(local, out.fill(0));
    operator.domain.complete(out);
    return rider[0];
  }

  /** Gives the value, and fills in the gradient. */
  evaluate(x: Float64Array, gradient: Float64Array): number {
    this.apply(x, this.misfit);
    kernels.axpy(-1, this.target, this.misfit);
    return 0.5 * this.applyAdjoint(this.misfit, gradient);
  }

  /** diag(AᵀA), or an estimate of it; a zero column gets the mean. */
  metric(): Float64Array {
    const { domain, range, local: A, comm } = this.operator;
    const [x, y] = [domain.zeros(), range.zeros()];
    const squares = new Float64Array(this.size);
    const mine = domain.zeros();
    if (range.dimension <= FEW) {
      for (let i = 0; i < y.length; i++) {
        A.applyAdjoint(y.fill(0).fill(1, i, i + 1), x);
        x.forEach((value, j) => (mine[j] += value * value));
      }
    } else if (domain.dimension <= FEW) {
      for (let j = 0; j < x.length; j++) {
        A.apply(x.fill(0).fill(1, j, j + 1), y);
        mine[j] = kernels.dot(y, y);
      }
    } else {
      const norms = probedNorms(x.length, (seed) => {
        fillProbe(y, range.map, seed);
        this.operator.applyAdjoint(y, x);
        return x;
      });
      if (domain.sharded || comm.rank === 0) kernels.multiply(norms, norms, mine);
    }
    domain.map.place(mine, squares);
    comm.allreduce(squares);
    const mean = kernels.sum(squares) / this.size || 1;
    return squares.map((square) => (square > 1e-30 * mean ? square : mean));
  }
}

/** The loss as SLIN meets it, in the metric ρ·D. */
export interface Loss {
  /** The value at the trial point z = x − G/(ρD) of another term. */
  value(z: Float64Array, ρ: number): number;
  /** Sets z to the proximal point of u, or near it, and g to the gradient there. Gives the value. */
  solve(u: Float64Array, ρ: number, z: Float64Array, g: Float64Array): number;
  /** The last trial point has become the centre. */
  accept?(): void;
  /** Forgets what it has tracked. `anchor` is where the loss's own bound touches it, if it has one. */
  reset(x: Float64Array, G: Float64Array, anchor?: Float64Array): void;
}
