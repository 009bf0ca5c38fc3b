/**
 * FISTA (Beck and Teboulle, 2009) with gradient restart (O'Donoghue and Candès, 2015), for the lasso
 * and the elastic net. It needs only products with A and Aᵀ, one of each a step.
 *
 * The gradient is linear, so its value at the extrapolated point w is extrapolated too. The one
 * product a step is then taken at the iterate, and serves the certificate as well. Unless the step
 * size is given, it shrinks whenever a step shows the estimate of ‖A‖² to be too low.
 */
import type { SavedVector } from '@proxfleet/collectives';
import { kernels } from '@proxfleet/kernels';
import { estimateSquaredNorm } from '@proxfleet/operators';
import { elasticNet, type ProxFunction } from '@proxfleet/prox';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { interrupted } from '../../driver/verdict.js';
import {
  complexOptimality,
  FIGURES,
  inverseNorms,
  Optimality,
  weighUniformly,
} from '../certificate.js';
import type { Beginning, RegressionIteration, RegressionMethod } from '../method.js';
import { shrinkageOf, type RegressionProblem } from '../problem.js';

const options = z.object({
  step: z.number().positive().optional().describe('A fixed step size in place of 1/‖A‖².'),
});

type Saved = { x: SavedVector; previous: SavedVector; t: number; momentum: number; L: number };

/** A point with its residual Ax − b and its gradient. */
type Point = Record<'x' | 'r' | 'g', Float64Array>;

class Fista implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  readonly monotone = false;
  private current: Point;
  private previous: Point;
  private readonly w: Point;
  private penalty: ProxFunction;
  private readonly fixedStep?: number;
  private readonly weights?: Float64Array;
  private readonly domainSums = new Float64Array(2);
  private readonly rangeSums = new Float64Array(2);
  private L: number;
  private t = 1;
  private momentum = 0;

  constructor(
    private problem: RegressionProblem,
    beginning: Beginning<z.output<typeof options>>,
  ) {
    const { operator, columns } = problem;
    const { domain, range, comm } = operator;
    const saved = beginning.saved as Saved | undefined;
    const point = (x = domain.zeros()) => ({ x, r: range.zeros(), g: domain.zeros() });
    this.w = point();
    this.current = point(saved ? domain.restore(saved.x) : beginning.start);
    this.previous = point(saved && domain.restore(saved.previous));
    this.penalty = this.penaltyOf(problem);
    this.fixedStep = beginning.options.step;
    this.weights = columns && inverseNorms(columns.squares);
    this.L =
      saved?.L ?? 1.02 * estimateSquaredNorm(operator, { interrupted: () => interrupted(comm) });
    if (saved) [this.t, this.momentum] = [saved.t, saved.momentum];
    if (saved) this.evaluate(this.previous);
    this.evaluate(this.current);
  }

  step(): void {
    const { current, previous: next, w, momentum, domainSums, rangeSums } = this;
    const step = this.fixedStep ?? 1 / (this.L || 1);
    kernels.combine(1 + momentum, current.x, -momentum, next.x, w.x);
    kernels.combine(1 + momentum, current.r, -momentum, next.r, w.r);
    kernels.combine(1 + momentum, current.g, -momentum, next.g, w.g);
    kernels.combine(1, w.x, -step, w.g, next.x);
    this.penalty.prox(next.x, step, next.x);

    // From here w.x is the step back, w − x⁺, and w.g the move, x⁺ − x.
    kernels.axpy(-1, next.x, w.x);
    kernels.combine(1, next.x, -1, current.x, w.g);
    domainSums[0] = kernels.dot(w.x, w.g);
    domainSums[1] = kernels.dot(w.x, w.x);
    this.evaluate(next);
    [this.current, this.previous] = [next, current];

    const aboveRounding = rangeSums[1] > 1e-20 * (rangeSums[0] + this.problem.targetNorm ** 2);
    const tooLong = !this.fixedStep && aboveRounding && rangeSums[1] > this.L * domainSums[1];
    if (tooLong) this.L = (1.02 * rangeSums[1]) / domainSums[1];
    const t = domainSums[0] > 0 || tooLong ? 1 : this.t;
    this.t = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    this.momentum = (t - 1) / this.t;
  }

  assess(): Assessment {
    const { operator, targetNorm } = this.problem;
    const { x, g } = this.current;
    const shrinkage = shrinkageOf(this.problem);
    const figures = new Float64Array(FIGURES);
    if (operator.domain.complex) complexOptimality(shrinkage, x, g, figures);
    else kernels.optimality(shrinkage, x, g, this.weights, figures);
    if (!this.weights) weighUniformly(figures, Math.sqrt(this.L));
    const parts = operator.domain.sharded ? operator.comm.allgather(figures) : [figures];
    return new Optimality(parts).convex(shrinkage, this.rangeSums[0], targetNorm);
  }

  solution(): Float64Array {
    return this.current.x;
  }

  save(): Saved {
    const { domain } = this.problem.operator;
    const { t, momentum, L } = this;
    return {
      x: domain.save(this.current.x),
      previous: domain.save(this.previous.x),
      t,
      momentum,
      L,
    };
  }

  retune(lambda: number): void {
    this.problem = { ...this.problem, lambda };
    this.penalty = this.penaltyOf(this.problem);
    [this.t, this.momentum] = [1, 0];
  }

  private penaltyOf(problem: RegressionProblem): ProxFunction {
    return elasticNet({ ...shrinkageOf(problem), complex: problem.operator.domain.complex });
  }

  /** Fills in the residual and gradient. ‖r‖² and ‖A(w − x)‖² ride along, as do `domainSums`. */
  private evaluate({ x, r, g }: Point): void {
    const { operator, target } = this.problem;
    const { w, rangeSums } = this;
    operator.apply(x, r, this.domainSums);
    kernels.axpy(-1, target, r);
    kernels.axpy(-1, r, w.r);
    rangeSums[0] = kernels.dot(r, r);
    rangeSums[1] = kernels.dot(w.r, w.r);
    operator.applyAdjoint(r, g, rangeSums);
  }
}

export const fistaRestart: RegressionMethod<typeof options> = {
  id: 'fista-restart',
  kinds: ['regression'],
  summary:
    'Accelerated proximal gradient; needs only products, so it takes any operator and complex data.',
  paper: "Beck and Teboulle (2009), with the restart of O'Donoghue and Candès (2015)",
  partitions: {
    columns: 'one allreduce of a vector of rows; one small allgather every ten steps',
    rows: 'one allreduce of a vector of columns',
  },
  serial: 'Vector updates on the replicated side.',
  tolerance: 1e-6,
  options,
  needsColumns: false,
  penalties: ['l1', 'elastic-net'],
  refuses: () => undefined,
  partition: ({ rows, columns }) => ({
    axis: rows > columns ? 'rows' : 'columns',
    reason: `each step sends a vector of the short side, ${Math.min(rows, columns)} numbers`,
  }),
  begin: (problem, beginning) => new Fista(problem, beginning),
};
