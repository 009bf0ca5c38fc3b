import {
  kernels,
  onHugePages,
  type DenseLines,
  type Drift,
  type Lines,
  type Shrinkage,
} from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';
import { put } from './roster.js';
import { Sketch } from './sketch.js';
import type { Survey } from './survey.js';

/** Past this share of the columns, reading them all in order is quicker than picking. */
const WORTH = { dense: 0.8, sparse: 0.15 };

const SAMPLE = 512;

/** Passes that screening failed to shorten much, after which a sketch would have paid for itself. */
const COSTLY_PASSES = 10;

/**
 * Spares a pass the columns that cannot matter. If the residual has gone from r to c·r + e, a
 * column's gradient has gone from g to within ‖column‖·‖e‖ of c·g, and for a sparse column only the
 * entries of e in its rows count. A zero of x whose pull is below the floor even so is not a candidate
 * and adds nothing to the certificate, so its column stays unread.
 *
 * A long run on dense columns, such as a path, takes the product with e from a sketch of them, and
 * has only the sketch's error to doubt.
 */
export class Screen {
  private readonly lines: Lines;
  /** Each entry of the gradient is within its doubt, times its column's norm, of the truth. */
  private readonly doubts: Float64Array;
  private readonly stale: Int32Array;
  /** The last residual, which only the node's leader keeps if the columns are sparse, and so long. */
  private readonly previous: Float64Array;
  /** No entry that is in doubt has a pull as high as this. */
  private floor = -Infinity;
  private doubtful = false;
  private costly = 0;

  /** For contiguous columns that are whole on this rank. The survey has the gradient of `residual`. */
  constructor(
    private readonly source: Columns,
    private readonly survey: Survey,
    private readonly residual: Float64Array,
  ) {
    this.lines = source.shard.operator.lines;
    this.doubts = onHugePages(new Float64Array(this.lines.count));
    this.stale = new Int32Array(this.lines.count);
    const keeps = !this.lines.indices || source.shard.sharding.comm.node.rank === 0;
    this.previous = onHugePages(new Float64Array(keeps ? residual.length : 0));
    if (keeps) this.previous.set(residual);
  }

  /**
   * Follows a change of the residual. If it returns false, the caller must redo the whole gradient.
   * Collective within the node.
   */
  follow(floor: Shrinkage): boolean {
    const { survey, doubts, lines, source } = this;
    const drift = lines.indices
      ? source.shard.sharding.comm.node.share(() => this.drift())
      : this.drift(this.sketch(lines));
    if (!drift || !this.isPromising(floor, drift)) return this.giveUp();
    put(new Float64Array(survey.tracked.length).fill(Infinity), survey.tracked, doubts);
    return this.refresh(floor, drift);
  }

  /** The same for a floor that may have fallen, and on this rank alone. */
  lower(floor: Shrinkage): boolean {
    if (!this.doubtful || floor.l1 >= this.floor) return true;
    return this.refresh(floor, { factor: 1, length: 0, peak: 0 });
  }

  private sketch(lines: DenseLines): Sketch | undefined {
    return Sketch.known(lines) ?? (this.costly < COSTLY_PASSES ? undefined : Sketch.make(lines));
  }

  /** What is left to doubt of the residual's change, unless that is too much. */
  private drift(sketch?: Sketch): Drift | undefined {
    const { previous, residual } = this;
    const factor = Math.max(0, kernels.dot(residual, previous) / kernels.dot(previous, previous));
    kernels.combine(1, residual, -factor, previous, previous);
    const size = Math.sqrt(kernels.dot(residual, residual));
    const rounding = 1e-14 * size;
    const length = Math.sqrt(kernels.dot(previous, previous)) + rounding;
    // Centring fills a sparse column, but as e sums to zero it at most doubles the bound.
    const spread = this.source.adjustment.means ? 2 : 1;
    const peak = spread * (kernels.largestMagnitude(previous) + rounding);
    if (sketch) this.correct(factor, sketch.products(previous, this.source.adjustment));
    previous.set(residual);
    if (sketch) return { factor: 1, length: rounding, peak: Infinity };
    return length < (this.lines.indices ? Infinity : 0.1 * size)
      ? { factor, length, peak }
      : undefined;
  }

  private correct(factor: number, { products, errors }: ReturnType<Sketch['products']>): void {
    const { gradient, weights } = this.survey;
    kernels.combine(factor, gradient, 1, products, gradient);
    kernels.multiply(weights, errors, errors);
    kernels.combine(factor, this.doubts, 1, errors, this.doubts);
  }

  /** Tries the bound on a few columns from all over, as on all it costs a good part of a sparse pass. */
  private isPromising(floor: Shrinkage, drift: Drift): boolean {
    const { lines, survey } = this;
    if (!lines.indices || lines.count < 100 * SAMPLE) return true;
    const some = new Int32Array(SAMPLE).map((_, k) => (k * lines.count) / SAMPLE);
    const sample = (whole: Float64Array, part = new Float64Array(SAMPLE)) => (
      kernels.gather(some, whole, part),
      part
    );
    const doubts = this.doubtful ? sample(this.doubts) : new Float64Array(SAMPLE);
    const [gradient, weights, entries] = [survey.gradient, survey.weights, this.source.entries].map(
      (whole) => sample(whole),
    );
    const count = kernels.staleGradients(floor, drift, gradient, doubts, weights, entries, some);
    return count <= WORTH.sparse * SAMPLE;
  }

  private refresh(floor: Shrinkage, drift: Drift): boolean {
    const { lines, doubts, stale, residual } = this;
    const { gradient, weights } = this.survey;
    const { entries } = this.source;
    const count = kernels.staleGradients(floor, drift, gradient, doubts, weights, entries, stale);
    [this.floor, this.doubtful] = [floor.l1, true];
    if (count > WORTH[lines.indices ? 'sparse' : 'dense'] * lines.count) return this.giveUp();

    if (count > 0.3 * lines.count) this.costly++;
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
    this.costly++;
    if (this.doubtful) this.doubts.fill(0);
    return (this.doubtful = false);
  }
}
