import type { SavedVector } from '@proxfleet/collectives/internal';
import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import type { Assessment, State } from '../../driver/iteration.js';
import type { Optimality } from '../certificate.js';
import type { Beginning, RegressionIteration, RegressionMethod } from '../method.js';
import { shrinkageOf, type Columns, type RegressionProblem } from '../problem.js';
import { ColumnStore } from './column-store.js';
import { pluck, type Column } from './column.js';
import { GramBlock } from './gram-block.js';
import { Survey, type Call } from './survey.js';

/**
 * The outer loop of the block methods (Wang, Wei, Yu and Xu, 2020): a full pass gives the certificate
 * and the next block, and the problem is then solved on that block. Each node's leader repeats the
 * block solve, with the same bits, so no result travels between nodes.
 */
export abstract class BlockIteration implements RegressionIteration {
  readonly interval = 1;
  readonly patience = 40;
  readonly monotone = true;
  protected readonly source: Columns;
  protected readonly survey: Survey;
  protected readonly store: ColumnStore;
  protected readonly gram: GramBlock;
  /** Ax − b, worked out afresh after every step so that the certificate is that of x itself. */
  private readonly residual: Float64Array;
  protected residualSquare: number;
  private latest?: { optimality: Optimality; candidates: Column[] };

  constructor(
    protected problem: RegressionProblem,
    { start, saved }: Beginning<unknown>,
    maxBlock: number,
  ) {
    const { domain, range, comm } = problem.operator;
    if (!problem.columns)
      throw new ProxfleetError('internal', 'A block method needs a stored matrix.');
    this.source = problem.columns;
    this.store = new ColumnStore(this.source, range.dimension);
    this.gram = new GramBlock(this.source, this.store, Math.min(maxBlock, domain.dimension));
    this.survey = new Survey(
      problem,
      this.source,
      saved ? domain.restore(saved.x as SavedVector) : start,
    );
    this.residual = range.sharded
      ? range.zeros()
      : comm.node.share(() => sharedArray(Float64Array, range.length));
    this.residualSquare = problem.targetNorm ** 2;
    if (this.survey.support().length > 0) {
      this.pass([]);
    } else {
      this.writeResidual(() => {});
      const correlations = problem.correlations();
      kernels.axpy(-1, correlations, this.survey.gradient);
    }
  }

  /** Which candidates the next block should have, given the size of the support. */
  protected abstract call(support: number): Call;

  /** Sets the coefficients of some block to better values, and returns that block. Collective. */
  protected abstract improve(
    support: Column[],
    candidates: Column[],
    optimality: Optimality,
  ): Column[];

  /** The separable penalty whose optimality conditions are those of the problem at the current x. */
  protected shrinkage(): Shrinkage {
    return shrinkageOf(this.problem);
  }

  step(): void {
    const { optimality, candidates } = this.report();
    const block = this.improve(this.survey.support(), candidates, optimality);
    this.survey.track(block);
    this.pass(block);
  }

  assess(): Assessment {
    return this.report().optimality.convex(
      this.shrinkage(),
      this.residualSquare,
      this.problem.targetNorm,
    );
  }

  solution(): Float64Array {
    return this.survey.x;
  }

  save(): State {
    return { x: this.problem.operator.domain.save(this.survey.x) };
  }

  retune(lambda: number): void {
    this.problem = { ...this.problem, lambda };
    this.forgetReport();
  }

  protected report(): { optimality: Optimality; candidates: Column[] } {
    return (this.latest ??= this.survey.report(
      this.shrinkage(),
      this.call(this.survey.support().length),
    ));
  }

  protected forgetReport(): void {
    this.latest = undefined;
  }

  /** Has the leader run `solve`, which changes y in place, and gives all ranks its outcome. */
  protected solveOnLeader<T>(block: Column[], solve: (y: Float64Array) => T): T {
    const { y, outcome } = this.problem.operator.comm.node.share(() => {
      const y = pluck(block, 'x');
      return { y, outcome: solve(y) };
    });
    block.forEach((column, k) => (column.x = y[k]));
    return outcome;
  }

  private pass(block: Column[]): void {
    const { operator } = this.problem;
    const { residual, survey } = this;
    if (operator.range.sharded) {
      operator.apply(survey.x, residual);
      kernels.axpy(-1, this.problem.target, residual);
    } else {
      const inBlock = new Set(block);
      const columns = block.concat(survey.support().filter((column) => !inBlock.has(column)));
      const { lines, select, adjustment } = this.store.fetch(columns);
      this.writeResidual(() => {
        const factors = pluck(columns, 'x');
        if (adjustment.scales) kernels.multiply(adjustment.scales, factors, factors);
        kernels.addLines(lines, factors, residual, select);
        if (adjustment.means)
          kernels.addConstant(-kernels.dot(adjustment.means, factors), residual);
        if (adjustment.mask) kernels.multiply(adjustment.mask, residual, residual);
      });
    }
    const square = Float64Array.of(kernels.dot(residual, residual));
    operator.applyAdjoint(residual, survey.gradient, square);
    this.residualSquare = square[0];
    this.forgetReport();
  }

  /** Sets the residual to whatever `predict` adds to zeros, less the target. */
  private writeResidual(predict: () => void): void {
    const { range, comm } = this.problem.operator;
    if (range.sharded || comm.node.rank === 0) {
      this.residual.fill(0);
      predict();
      kernels.axpy(-1, this.problem.target, this.residual);
    }
    comm.node.barrier();
  }
}

/** What the block methods have in common in their listings. */
export const blockMethod = {
  kinds: ['regression'],
  paper: 'Wang, Wei, Yu and Xu (2020), proximal block coordinate homotopy',
  partitions: {
    columns: 'one allgather of candidates, and between nodes the columns that are new to the block',
    rows: 'one allreduce of the gradient and one of the new Gram entries',
  },
  serial: "The solve on the block, which each node's first thread repeats.",
  tolerance: 1e-6,
  needsColumns: true,
  penalties: ['l1', 'elastic-net'],
  refuses({ storage, complex }) {
    if (storage === 'operator') return 'needs a stored matrix';
    return complex ? 'needs real data' : undefined;
  },
  partition: ({ rows, columns, storage }) =>
    rows > columns && (storage === 'dense' || columns <= 4096)
      ? {
          axis: 'rows',
          reason: 'the matrix is tall, so Gram entries are less to send than columns',
        }
      : {
          axis: 'columns',
          reason: 'the matrix is wide or sparse, so only chosen columns need travel',
        },
} satisfies Partial<RegressionMethod>;
