import type { SavedVector } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core/internal';
import type { Shrinkage } from '@proxfleet/kernels/internal';
import type { Assessment, State } from '../../driver/iteration.js';
import type { Optimality } from '../certificate.js';
import type { Beginning, RegressionIteration } from '../method.js';
import { shrinkageOf, type Columns, type RegressionProblem } from '../problem.js';
import { ColumnStore } from './column-store.js';
import { FullPass } from './full-pass.js';
import { GramBlock } from './gram-block.js';
import { put, type Block, type Roster } from './roster.js';
import { Survey, type Call, type Report } from './survey.js';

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
  protected readonly roster: Roster;
  protected readonly store: ColumnStore;
  protected readonly gram: GramBlock;
  protected readonly pass: FullPass;
  private latest?: Report;

  constructor(
    protected problem: RegressionProblem,
    { start, saved }: Beginning<unknown>,
    maxBlock: number,
  ) {
    const { domain, range } = problem.operator;
    if (!problem.columns)
      throw new ProxfleetError('internal', 'A block method needs a stored matrix.');
    const source = (this.source = problem.columns);
    const x = saved ? domain.restore(saved.x as SavedVector) : start;
    this.survey = new Survey(problem, source, x);
    const roster = (this.roster = this.survey.roster);
    this.store = new ColumnStore(source, roster, { rows: range.dimension, single: false });
    this.gram = new GramBlock(source, roster, this.store, Math.min(maxBlock, domain.dimension));
    this.pass = new FullPass(problem, source, this.survey, this.store);
  }

  /** Which candidates the next block should have, given the size of the support. */
  protected abstract call(support: number): Call;

  /** Sets the coefficients of some block to better values, and returns that block. Collective. */
  protected abstract improve(candidates: Block, optimality: Optimality): Block;

  /** The separable penalty whose optimality conditions are those of the problem at the current x. */
  protected shrinkage(): Shrinkage {
    return shrinkageOf(this.problem);
  }

  /** If l1 is positive, a zero that is pulled less hard than that needs no exact gradient. */
  protected floor(): Shrinkage {
    return { ...this.shrinkage(), l1: 0 };
  }

  step(): void {
    const { optimality, candidates } = this.report();
    this.moveTo(this.improve(candidates, optimality));
  }

  assess(): Assessment {
    const { optimality } = this.report();
    return optimality.convex(this.shrinkage(), this.pass.square, this.problem.targetNorm);
  }

  solution(): Float64Array {
    return this.survey.x;
  }

  save(): State {
    return { x: this.problem.operator.domain.save(this.survey.x) };
  }

  retune(lambda: number): void {
    this.problem = { ...this.problem, lambda };
    this.pass.lower(this.floor());
    this.forgetReport();
  }

  /** Takes x from the roster's coefficients of `block`. Collective. */
  protected moveTo(block: Block): void {
    this.survey.track(block);
    this.pass.run(this.floor());
    this.forgetReport();
  }

  protected report(): Report {
    const { survey } = this;
    return (this.latest ??= survey.report(this.shrinkage(), this.call(survey.support.length)));
  }

  protected forgetReport(): void {
    this.latest = undefined;
  }

  /** Has the leader run `solve`, which changes y in place, and gives all ranks its outcome. */
  protected solveOnLeader<T>(
    block: Block,
    solve: (y: Float64Array, gradient: Float64Array) => T,
  ): T {
    const { roster } = this;
    const { y, outcome } = this.problem.operator.comm.node.share(() => {
      const y = roster.pluck(block, 'x');
      return { y, outcome: solve(y, roster.pluck(block, 'g')) };
    });
    put(y, block, roster.x);
    return outcome;
  }
}
