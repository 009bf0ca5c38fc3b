import { isSparse } from '@proxfleet/core/internal';
import type { Shrinkage } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Beginning } from '../method.js';
import type { RegressionProblem } from '../problem.js';
import { blockCosts, type BlockCosts } from './block-costs.js';
import { BlockIteration } from './block-iteration.js';
import { ColumnStore } from './column-store.js';
import { descend } from './descent.js';
import { onColumns } from './quadratic.js';
import type { Block } from './roster.js';

export const descentOptions = z.object({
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
const STEP_BUDGET = 1e9;

/** Past this many rows a sparse sweep waits for the residual, and copies would not speed it. */
const FEW_ROWS = 1 << 18;

/** Entries that may be copied beside a matrix that could be read in place, or an eighth of it. */
const SPARE_ENTRIES = 1 << 23;

/** A descent ends when the violation is down to `goal`, or the budget and `least` passes are spent. */
interface Aim {
  goal: number;
  least: number;
  costs: BlockCosts;
  guess?: Float64Array;
}

/** Block steps by coordinate descent: on the columns, or where that costs less on their Gram matrix. */
export abstract class DescentIteration extends BlockIteration {
  protected readonly tolerance: number;
  protected readonly sparse: boolean;
  private readonly copies: ColumnStore;
  /** Descent on the columns has cost more than an exact solve would have. */
  private illConditioned = false;

  constructor(problem: RegressionProblem, beginning: Beginning<z.output<typeof descentOptions>>) {
    super(problem, beginning, beginning.options.maxGram);
    this.tolerance = beginning.tolerance;
    this.sparse = isSparse(this.source.shard.matrix);
    const rows = problem.operator.range.dimension;
    this.copies = new ColumnStore(this.source, this.roster, { rows, single: true });
  }

  protected costs(block: Block): BlockCosts {
    const rows = this.problem.operator.range.dimension;
    return blockCosts(block, this.gram, { rows, sparse: this.sparse });
  }

  protected prefersGram({ gram, factor, columnPass }: BlockCosts): boolean {
    // By rows, descent on dense columns would have to gather the block on every node.
    const gathers = this.problem.operator.range.sharded && !this.sparse;
    return this.illConditioned || gathers || gram + factor < 20 * columnPass + 1e6;
  }

  protected descendOnColumns(
    block: Block,
    penalty: Shrinkage,
    { goal, costs, least, guess }: Aim,
  ): void {
    const rough = this.suitsCopies(costs.entries);
    this.pass.fromStore = !rough;
    const view = (rough ? this.copies : this.store).fetch(block);
    const exact = block.length <= this.gram.capacity ? costs.gram + costs.factor : Infinity;
    // Along a path most of the Gram block is at hand, so its price says little of the conditioning.
    const worth = guess ? Math.max(exact, 100 * costs.columnPass) : exact;
    const passes = Math.max(least, Math.min(worth, STEP_BUDGET) / costs.columnPass);
    const reached = this.solveOnLeader(block, (y, gradient) => {
      const quadratic = onColumns(view, this.roster.pluck(block, 'square'), gradient);
      return descend(quadratic, penalty, y, goal, passes, guess);
    });
    this.illConditioned ||= !reached;
    this.gram.clear();
  }

  /**
   * Whether to descend on float32 copies. The gradient at the start is exact, so their rounding only
   * bends the curvature, by a part in ten million, and the next step makes up for it.
   */
  private suitsCopies(entries: number): boolean {
    const { range, comm } = this.problem.operator;
    if (this.sparse && range.dimension > FEW_ROWS) return false;
    const stored = this.source.shard.matrix.values.length;
    return comm.nodes > 1 || entries <= Math.max(SPARE_ENTRIES, stored / 8);
  }
}
