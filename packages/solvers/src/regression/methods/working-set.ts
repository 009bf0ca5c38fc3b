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
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import type * as z from 'zod';
import type { BlockCosts } from '../block/block-costs.js';
import { blockMethod } from '../block/block-method.js';
import { descend } from '../block/descent.js';
import { DescentIteration, descentOptions as options } from '../block/descent-iteration.js';
import { Homotopy } from '../block/homotopy.js';
import { onGram } from '../block/quadratic.js';
import { joined, type Block } from '../block/roster.js';
import { borneOut, plausible, wellCurved } from '../block/rough-gram.js';
import { RowSample } from '../block/row-sample.js';
import type { Call } from '../block/survey.js';
import { Trend } from '../block/trend.js';
import type { Optimality } from '../certificate.js';
import type { Beginning, RegressionMethod } from '../method.js';
import type { RegressionProblem } from '../problem.js';

/** Multiplications in a Gram block from which float32 is worth the risk of doing it twice. */
const LARGE_GRAM = 1e9;

/** Steps after which a sample of the rows has cost more passes than it saved. */
const SAMPLED_STEPS = 20;

/** Zeros that are pulled by this share of λ join the block: they may well come loose as others move. */
const NEAR = 0.9;

/** A small block's λ is at least this share of the strongest pull, until that reaches the stated λ. */
const EASING = 0.15;

class WorkingSet extends DescentIteration {
  private readonly wide: boolean;
  /** Dense, with more rows than columns, and dealt out by rows. */
  private readonly tall: boolean;
  private readonly trend = new Trend(this.roster);
  private solver?: Homotopy;
  /** Descent has spread x over like columns, each of which then cost a pivot to remove. */
  private coherent = false;
  /** The most that `eased` may raise λ to. It at least halves with each step. */
  private ceiling: number;
  private sampledSteps = 0;

  constructor(problem: RegressionProblem, beginning: Beginning<z.output<typeof options>>) {
    super(problem, beginning);
    const { domain, range } = problem.operator;
    const cold = this.survey.support.length === 0;
    this.wide = range.dimension < domain.dimension;
    this.tall = range.sharded && !this.sparse && !this.wide;
    this.ceiling = cold && this.wide ? Infinity : 0;
    const work = (range.dimension * this.gram.capacity ** 2) / 2;
    this.gram.single = this.tall && work >= LARGE_GRAM;
    const { gram, tolerance, source } = this;
    const task = {
      rows: range.dimension,
      columns: domain.dimension,
      held: range.length,
      tolerance,
    };
    if (gram.single) gram.sample = RowSample.of(task, gram.capacity, source.adjustment.mask);
  }

  /**
   * With no penalty nothing leaves the support. Only exact solves stop it growing once it spans the
   * rows, and so keep it within the Gram block.
   */
  private get underdetermined(): boolean {
    return this.wide && this.problem.lambda === 0;
  }

  /** A step on a sample of the rows is taken back unless all rows bear it out. */
  override step(): void {
    const { gram, roster } = this;
    if (!gram.sample) return super.step();
    const { objective } = this.assess();
    const [x, g] = [roster.x.slice(), roster.g.slice()];
    super.step();
    if (!gram.sample) return;
    const block = gram.columns;
    const good = this.assess().objective <= objective * (1 + 1e-13) && borneOut(gram, x, g);
    if (good && ++this.sampledSteps < SAMPLED_STEPS) return;
    this.refineGram();
    if (good) return;
    for (const place of block) roster.x[place] = x[place];
    this.moveTo(block);
  }

  override retune(lambda: number): void {
    // Along a path one Gram block serves many solves.
    if (this.gram.sample) this.refineGram();
    this.trend.leave(this.problem.lambda, lambda);
    super.retune(lambda);
  }

  protected override floor(): Shrinkage {
    const penalty = this.shrinkage();
    return { ...penalty, l1: NEAR * penalty.l1 };
  }

  /** The dearer a full pass is beside a block's work, the faster the block grows. */
  protected call(support: number): Call {
    const growth = this.coherent || this.tall ? 1 : 3;
    return { count: Math.max(this.firstBlock(), growth * support), floor: this.floor().l1 };
  }

  /** About as many columns as make a block's work equal to that of a few passes. */
  private firstBlock(): number {
    const { domain } = this.problem.operator;
    const root = (price: number) => Math.ceil(Math.sqrt(price * domain.dimension));
    // The work is Gram entries, and each later addition reads the whole block again.
    if (this.tall) return Math.max(256, root(this.gram.sample ? 500 : 50));
    return Math.max(100, root(0.1));
  }

  protected improve(candidates: Block, optimality: Optimality): Block {
    const { survey } = this;
    const size = survey.support.length + candidates.length;
    if (this.sampledSteps === 0 && this.gram.sample?.pays(size) === false) {
      this.refineGram();
      const { count } = this.call(survey.support.length);
      candidates = survey.best(candidates, this.shrinkage(), count);
    }
    const goal = this.goal(candidates, optimality);
    const wanted = joined(survey.support, candidates);
    const costs = this.costs(wanted);
    const room = this.gram.capacity - survey.support.length;
    const preferGram = this.underdetermined || this.prefersGram(costs);
    if (preferGram && Math.min(candidates.length, 100) <= room) {
      const chosen = survey.best(candidates, this.shrinkage(), room);
      return this.solveOnGram(joined(survey.support, chosen), goal, costs);
    }
    this.ceiling = 0;
    const guess = this.trend.take(wanted);
    this.descendOnColumns(wanted, this.shrinkage(), { goal, costs, least: 20, guess });
    return wanted;
  }

  private solveOnGram(wanted: Block, goal: number, costs: BlockCosts): Block {
    const { gram } = this;
    // Columns that have gone idle stay while there is room: dropping them makes blocks zigzag.
    gram.arrange(wanted, Math.max(1.3 * wanted.length, 1024));
    if (gram.sample && !plausible(gram)) {
      this.refineGram();
      gram.arrange(wanted, 0);
    }
    const block = gram.columns;
    const small = costs.factor < 1e6;
    if (!small) this.ceiling = 0;
    const penalty = this.eased(block);
    const guess = this.trend.take(block);
    const nonzeros = (y: Float64Array) => kernels.findNonzeros(y, new Int32Array(0));
    const { spread, trusted } = this.solveOnLeader(block, (y, gradient) => {
      const problem = { anchor: y.slice(), gradient, penalty };
      const quadratic = onGram(gram.matrix, gradient);
      const passes = 30 + (2 * costs.factor) / costs.gramPass;
      // Before an exact solve, passes are cheaper than the pivots that they save.
      const aim = small ? 1e-2 * goal : goal;
      const pivotsAlone = small && (this.coherent || guess !== undefined);
      const reached = !pivotsAlone && descend(quadratic, penalty, y, aim, passes, guess);
      const before = nonzeros(y);
      if (!reached || small || this.underdetermined)
        (this.solver ??= new Homotopy(gram)).solve(problem, y);
      const trusted = !gram.single || wellCurved(gram, problem.anchor, y);
      if (!trusted) y.set(problem.anchor);
      return { spread: before > 1.5 * nonzeros(y), trusted };
    });
    if (trusted) {
      this.coherent ||= spread;
      return block;
    }
    this.refineGram();
    return this.solveOnGram(wanted, goal, costs);
  }

  /** Has the Gram block redone on all rows, or if it had them already, in float64. */
  private refineGram(): void {
    const { gram } = this;
    if (gram.sample) gram.sample = undefined;
    else gram.single = false;
    gram.clear();
    this.solver = undefined;
  }

  /**
   * The penalty for a small block of a wide matrix, on the way down from a cold start. Solved at
   * once for a tiny λ, such a block would be fitted by all its columns, each then to be pivoted out.
   */
  private eased(block: Block): Shrinkage {
    const penalty = this.shrinkage();
    const { l1 } = penalty;
    const strongest = this.pulls(block).reduce((most, pull) => Math.max(most, pull), 0);
    this.ceiling = Math.min(this.ceiling / 2, EASING * strongest);
    return l1 > 0 && this.ceiling > l1 ? { ...penalty, l1: this.ceiling } : penalty;
  }

  /** The violation that a block solve should get down to. */
  private goal(candidates: Block, { violation, norm }: Optimality): number {
    const { l1 } = this.shrinkage();
    const { objective, certificate } = this.assess();
    // The certificate is about proportional to the violation, so this would end the solve. Just
    // after λ has moved it is far smaller than that, and the second estimate holds.
    const slope = Math.max(certificate.value, l1 > 0 ? (violation * norm) / objective : 0);
    const enough = (0.5 * this.tolerance) / slope;
    // While many columns are still joining, accuracy on this block is wasted. And rounding allows
    // one descent only so many digits.
    const support = this.survey.support.length;
    const complete = candidates.length < this.call(support).count && violation < (1 - NEAR) * l1;
    const joining = complete ? 0 : this.pulls(candidates).filter((pull) => pull > l1).length;
    return violation * Math.min(0.3, Math.max(enough, joining / (support + 1), 1e-6));
  }

  private pulls(block: Block): Float64Array {
    const { positive } = this.problem;
    return this.roster.pluck(block, 'g').map((g) => (positive ? -g : Math.abs(g)));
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
