/**
 * The default for the lasso and the elastic net. It has the outer loop of Wang, Wei, Yu and Xu
 * (2020), and solves each block in the way that should cost least:
 *
 * - coordinate descent on the columns, for large blocks, and only as accurately as the next pass needs;
 * - the same on the Gram matrix, where that is cheap beside the columns, as for tall data;
 * - then the exact homotopy, if the block is small or descent is slow, as it is on coherent columns.
 *
 * Costs are counted from sizes and never timed, so that all ranks choose alike.
 */
import { isSparse } from '@proxfleet/core/internal';
import type { Shrinkage } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { blockCosts, type BlockCosts } from '../block/block-costs.js';
import { BlockIteration, blockMethod } from '../block/block-iteration.js';
import { pluck, type Column } from '../block/column.js';
import { descend } from '../block/descent.js';
import { Homotopy } from '../block/homotopy.js';
import { onColumns, onGram } from '../block/quadratic.js';
import type { Call } from '../block/survey.js';
import type { Optimality } from '../certificate.js';
import type { Beginning, RegressionMethod } from '../method.js';
import type { RegressionProblem } from '../problem.js';

const options = z.object({
  maxGram: z
    .int()
    .min(0)
    .max(30000)
    .default(4096)
    .describe(
      'Largest block solved on its Gram matrix, which with its factor takes 12·maxGram² bytes.',
    ),
});

/** Nanoseconds of descent after which a step ends, so that the driver can be heard. */
export const STEP_BUDGET = 1e9;

/** A small block's λ is at least this share of the strongest pull, until that reaches the stated λ. */
const EASING = 0.15;

class WorkingSet extends BlockIteration {
  private readonly tolerance: number;
  private readonly wide: boolean;
  private solver?: Homotopy;
  /** Descent on the columns has cost more than an exact solve would have. */
  private illConditioned = false;
  /** Descent has spread x over like columns, each of which then cost a pivot to remove. */
  private coherent = false;
  /** The most that `eased` may raise λ to. It at least halves with each step. */
  private ceiling: number;

  constructor(problem: RegressionProblem, beginning: Beginning<z.output<typeof options>>) {
    super(problem, beginning, beginning.options.maxGram);
    this.tolerance = beginning.tolerance;
    const { domain, range } = problem.operator;
    const cold = this.survey.support().length === 0;
    this.wide = range.dimension < domain.dimension;
    this.ceiling = cold && this.wide ? Infinity : 0;
  }

  /**
   * With no penalty nothing leaves the support. Only exact solves stop it growing once it spans the
   * rows, and so keep it within the Gram block.
   */
  private get underdetermined(): boolean {
    return this.wide && this.problem.lambda === 0;
  }

  /** Zeros that are nearly pulled loose come too: they are likely to be, once the others move. */
  protected call(support: number): Call {
    return { count: Math.max(100, support), floor: 0.9 * this.shrinkage().l1 };
  }

  protected improve(support: Column[], candidates: Column[], optimality: Optimality): Column[] {
    const { capacity } = this.gram;
    const goal = this.goal(support, candidates, optimality);
    const wanted = support.concat(candidates).sort((a, b) => a.id - b.id);
    const costs = blockCosts(wanted, this.gram.columns, {
      rows: this.problem.operator.range.dimension,
      sparse: isSparse(this.source.shard.matrix),
    });
    const exact = costs.gram + costs.factor;
    // By rows, descent on dense columns would have to gather the block on every node.
    const gathers = this.problem.operator.range.sharded && !isSparse(this.source.shard.matrix);
    const preferGram =
      this.illConditioned || this.underdetermined || gathers || exact < 20 * costs.columnPass + 1e6;
    if (preferGram && support.length + Math.min(candidates.length, 100) <= capacity) {
      return this.solveOnGram(support.concat(candidates).slice(0, capacity), goal, costs);
    }

    this.ceiling = 0;
    const view = this.store.fetch(wanted);
    const budget = wanted.length <= capacity ? Math.min(exact, STEP_BUDGET) : STEP_BUDGET;
    const reached = this.solveOnLeader(wanted, (y) => {
      const quadratic = onColumns(view, pluck(wanted, 'square'), pluck(wanted, 'g'));
      return descend(quadratic, this.shrinkage(), y, goal, Math.max(20, budget / costs.columnPass));
    });
    this.illConditioned ||= !reached;
    this.gram.clear();
    return wanted;
  }

  private solveOnGram(wanted: Column[], goal: number, costs: BlockCosts): Column[] {
    const { gram } = this;
    // Columns that have gone idle stay while there is room: dropping them makes blocks zigzag.
    gram.arrange(wanted, Math.max(1.3 * wanted.length, 1024), []);
    const block = gram.columns;
    const small = costs.factor < 1e6;
    if (!small) this.ceiling = 0;
    const penalty = this.eased(block);
    const nonzeros = (y: Float64Array) =>
      y.reduce((count, value) => count + Number(value !== 0), 0);
    const spread = this.solveOnLeader(block, (y) => {
      const problem = { anchor: y.slice(), gradient: pluck(block, 'g'), penalty };
      const quadratic = onGram(gram.matrix, problem.gradient);
      const passes = 30 + (2 * costs.factor) / costs.gramPass;
      const reached = !(small && this.coherent) && descend(quadratic, penalty, y, goal, passes);
      const before = nonzeros(y);
      if (!reached || small || this.underdetermined)
        (this.solver ??= new Homotopy(gram)).solve(problem, y);
      return before > 1.5 * nonzeros(y);
    });
    this.coherent ||= spread;
    return block;
  }

  /**
   * The penalty for a small block of a wide matrix, on the way down from a cold start. Solved at
   * once for a tiny λ, such a block would be fitted by all its columns, each then to be pivoted out.
   */
  private eased(block: Column[]): Shrinkage {
    const penalty = this.shrinkage();
    const { l1, positive } = penalty;
    const strongest = block.reduce((most, { g }) => Math.max(most, positive ? -g : Math.abs(g)), 0);
    this.ceiling = Math.min(this.ceiling / 2, EASING * strongest);
    return l1 > 0 && this.ceiling > l1 ? { ...penalty, l1: this.ceiling } : penalty;
  }

  /** The violation that a block solve should get down to. */
  private goal(support: Column[], candidates: Column[], optimality: Optimality): number {
    const { l1, positive } = this.shrinkage();
    const violators = candidates.filter(({ g }) => (positive ? -g : Math.abs(g)) > l1).length;
    // The certificate is about proportional to the violation, so this would end the solve.
    const enough = (0.5 * this.tolerance) / this.assess().certificate.value;
    // While many columns are still joining, accuracy on this block is wasted. And rounding allows
    // one descent only so many digits.
    const useful = Math.min(0.3, violators / (support.length + 1));
    return optimality.violation * Math.min(0.3, Math.max(enough, useful, 1e-6));
  }
}

export const workingSet: RegressionMethod<typeof options> = {
  ...blockMethod,
  id: 'working-set',
  summary: 'Few full passes; each block by accelerated coordinate descent or by exact homotopy.',
  paper: `${blockMethod.paper}; Narkiss and Zibulevsky (2005), subspace acceleration`,
  options,
  begin: (problem, beginning) => new WorkingSet(problem, beginning),
};
