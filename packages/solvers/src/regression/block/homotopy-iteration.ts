import * as z from 'zod';
import type { Beginning } from '../method.js';
import type { RegressionProblem } from '../problem.js';
import { BlockIteration } from './block-iteration.js';
import { Homotopy, type BlockProblem } from './homotopy.js';
import { joined, type Block } from './roster.js';
import type { Call } from './survey.js';
import { warmStart } from './warm-start.js';

export const homotopyOptions = z.object({
  maxBlock: z
    .int()
    .min(2)
    .max(30000)
    .default(2000)
    .describe('Most columns in a block. Its Gram matrix and factor take 12·maxBlock² bytes.'),
});

/**
 * Block steps that are each solved exactly. The paper's block drops nonzeros that are optimal for
 * now, so that successive blocks disturb each other; this one is the whole support and as many of
 * the worst zeros again.
 */
export class HomotopyIteration extends BlockIteration {
  private readonly maxBlock: number;
  private solver?: Homotopy;

  constructor(problem: RegressionProblem, beginning: Beginning<z.output<typeof homotopyOptions>>) {
    super(problem, beginning, beginning.options.maxBlock);
    this.maxBlock = beginning.options.maxBlock;
  }

  protected call(support: number): Call {
    const count = Math.min(Math.max(32, support), Math.floor(this.maxBlock / 2));
    return { count, floor: this.shrinkage().l1 };
  }

  protected improve(candidates: Block): Block {
    const { l1, ridge } = this.shrinkage();
    const { x, g, square, id } = this.roster;
    const violation = (k: number) =>
      Math.abs(g[k] + ridge * x[k] + l1 * Math.sign(x[k])) / Math.sqrt(square[k]);
    const support = this.survey.support.slice();
    const room = this.maxBlock - candidates.length;
    if (support.length > room) support.sort((a, b) => violation(b) - violation(a) || id[a] - id[b]);
    const outside = support.subarray(room);
    const wanted = joined(support.subarray(0, room), candidates);
    this.gram.arrange(wanted, wanted.length, outside);
    const block = this.gram.columns;
    this.solveOnLeader(block, (y, gradient) => this.solveBlock(y, gradient, outside));
    return block;
  }

  /** On the leader. `gradient` is the data term's at y; `outside` is the rest of the support. */
  protected solveBlock(y: Float64Array, gradient: Float64Array, outside: Block): void;
  protected solveBlock(y: Float64Array, gradient: Float64Array): void {
    this.solveConvex({ anchor: y.slice(), gradient, penalty: this.shrinkage() }, y, true);
  }

  protected solveConvex(problem: BlockProblem, y: Float64Array, cold: boolean): void {
    if (cold)
      warmStart(this.gram.matrix, this.roster.pluck(this.gram.columns, 'square'), problem, y);
    (this.solver ??= new Homotopy(this.gram)).solve(problem, y);
  }
}
