import {
  kernels,
  onHugePages,
  type Drift,
  type Lines,
  type Shrinkage,
} from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';
import { put } from './roster.js';
import type { Survey } from './survey.js';

/** Past this share of the columns, reading them all in order is quicker than picking. */
const WORTH = { dense: 0.8, sparse: 0.15 };

/**
 * Spares a pass the columns that cannot matter. If the residual has gone from r to c·r + e, a
 * column's gradient has gone from g to within ‖column‖·‖e‖ of c·g, and for a sparse column only the
 * entries of e in its rows count. A zero of x whose pull is below the floor even so is not a candidate
 * and adds nothing to the certificate, so its column stays unread.
 */
export class Screen {
  private readonly lines: Lines;
  /** Each entry of the gradient is within its doubt, times its column's norm, of the truth. */
  private readonly doubts: Float64Array;
  private readonly stale: Int32Array;
  /** The last residual, which only the node's leader keeps. */
  private readonly previous: Float64Array;
  /** No entry that is in doubt has a pull as high as this. */
  private floor = -Infinity;
  private doubtful = false;

  /** For contiguous columns that are whole on this rank. The survey has the gradient of `residual`. */
  constructor(
    private readonly source: Columns,
    private readonly survey: Survey,
    private readonly residual: Float64Array,
  ) {
    this.lines = source.shard.operator.lines;
    this.doubts = onHugePages(new Float64Array(this.lines.count));
    this.stale = new Int32Array(this.lines.count);
    const leads = source.shard.sharding.comm.node.rank === 0;
    this.previous = onHugePages(new Float64Array(leads ? residual.length : 0));
    if (leads) this.previous.set(residual);
  }

  /**
   * Follows a change of the residual. If it returns false, the caller must redo the whole gradient.
   * Collective within the node.
   */
  follow(floor: Shrinkage): boolean {
    const { survey, doubts } = this;
    const drift = this.source.shard.sharding.comm.node.share(() => this.drift());
    if (!drift) return this.giveUp();
    put(new Float64Array(survey.tracked.length).fill(Infinity), survey.tracked, doubts);
    return this.refresh(floor, drift);
  }

  /** The same for a floor that may have fallen, and on this rank alone. */
  lower(floor: Shrinkage): boolean {
    if (!this.doubtful || floor.l1 >= this.floor) return true;
    return this.refresh(floor, { factor: 1, length: 0, peak: 0 });
  }

  private drift(): Drift | undefined {
    const { previous, residual } = this;
    const factor = Math.max(0, kernels.dot(residual, previous) / kernels.dot(previous, previous));
    kernels.combine(1, residual, -factor, previous, previous);
    const size = Math.sqrt(kernels.dot(residual, residual));
    const rounding = 1e-14 * size;
    const length = Math.sqrt(kernels.dot(previous, previous)) + rounding;
    // Centring fills a sparse column, but as e sums to zero it at most doubles the bound.
    const spread = this.source.adjustment.means ? 2 : 1;
    const peak = spread * (kernels.largestMagnitude(previous) + rounding);
    previous.set(residual);
    return length < (this.lines.indices ? Infinity : 0.1 * size)
      ? { factor, length, peak }
      : undefined;
  }

  private refresh(floor: Shrinkage, drift: Drift): boolean {
    const { lines, doubts, stale, residual } = this;
    const { gradient, weights } = this.survey;
    const { entries } = this.source;
    const count = kernels.staleGradients(floor, drift, gradient, doubts, weights, entries, stale);
    [this.floor, this.doubtful] = [floor.l1, true];
    if (count > WORTH[lines.indices ? 'sparse' : 'dense'] * lines.count) return this.giveUp();

    const select = stale.subarray(0, count);
    const [products, part] = [new Float64Array(count), new Float64Array(count)];
    const { means, scales } = this.source.adjustment;
    kernels.dotLines(lines, residual, products, select);
    if (means) kernels.gather(select, means, part);
    if (means) kernels.axpy(-kernels.sum(residual), part, products);
    if (scales) kernels.gather(select, scales, part);
    if (scales) kernels.multiply(part, products, products);
    put(products, select, gradient);
    return true;
  }

  private giveUp(): false {
    if (this.doubtful) this.doubts.fill(0);
    return (this.doubtful = false);
  }
}
