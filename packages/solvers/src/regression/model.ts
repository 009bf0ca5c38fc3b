import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import { kernels, onHugePages, type Adjustment } from '@proxfleet/kernels/internal';
import {
  adjusted,
  columnStatistics,
  estimateSquaredNorm,
  removeOffsets,
  ShardedOperator,
  type ColumnStatistics,
  type StoredShard,
} from '@proxfleet/operators/internal';
import { interrupted } from '../driver/verdict.js';
import { simplest, type Penalty, type RegressionProblem } from './problem.js';

export interface ModelParts {
  operator: ShardedOperator;
  /** The matrix behind a real `operator`. With an intercept, some of its columns may be changed. */
  stored?: StoredShard;
  /** Whole, on every rank. */
  target: Float64Array;
  penalty: Penalty;
  positive: boolean;
  intercept: boolean;
  standardize: boolean;
}

/** A problem with its intercept and scaling taken out, and the way back to the user's terms. */
export interface Fit {
  /** With λ = 0, for the caller to set. */
  problem: RegressionProblem;
  adjustment: Adjustment;
  targetMean: number;
  /** The rows that it is fitted to. */
  rows: number;
}

/** The rows that a fit is on, and the target there, centred if there is an intercept. */
interface Rows {
  rows: number;
  mask?: Float64Array;
  target: Float64Array;
  /** Over all ranks. With an intercept the sum is what rounding left, and the mean is as it was. */
  targetSum: number;
  targetMean: number;
  targetNorm: number;
}

/**
 * ½‖Ax + c − b‖² + λ·penalty(x) on all or some of the rows. The best c is the mean residual, so
 * centring A and b removes it, and methods see a plain problem. Calls here are collective.
 */
export class LinearModel {
  /** Constants taken out of the stored columns. */
  private readonly offsets?: Float64Array;
  readonly full: Fit;

  constructor(readonly parts: ModelParts) {
    const { stored, operator, intercept } = parts;
    const rows = this.chosenRows(operator.range.dimension);
    let statistics = this.statistics(rows);
    if (stored && statistics && intercept) {
      this.offsets = removeOffsets(stored.operator, operator, statistics);
      if (this.offsets) statistics = this.statistics(rows);
      operator.comm.node.barrier();
    }
    this.full = this.fit(rows, statistics);
  }

  /** The model on the rows where `keep`, which is whole, is 1. */
  onRows(keep: Float64Array): Fit {
    const rows = this.chosenRows(kernels.sum(keep), keep);
    return this.fit(rows, this.statistics(rows));
  }

  /** Σ (prediction − target)² over the rows that a fit left out. */
  heldOutError({ adjustment, targetMean }: Fit, x: Float64Array): number {
    const { operator, target } = this.parts;
    const { range, local, sharding } = operator;
    const { mask, ...columns } = adjustment;
    const [predicted, observed] = [range.zeros(), range.part(target)];
    new ShardedOperator(adjusted(local, columns), sharding).apply(x, predicted);
    let error = 0;
    for (let i = 0; i < predicted.length; i++) {
      if (mask?.[i] === 0) error += (predicted[i] + targetMean - observed[i]) ** 2;
    }
    return range.total(error);
  }

  /** From the user's coefficients to the methods', in place. */
  toScaled(x: Float64Array): Float64Array {
    this.full.adjustment.scales?.forEach((scale, j) => (x[j] = scale === 0 ? 0 : x[j] / scale));
    if (this.parts.positive) x.forEach((value, j) => (x[j] = Math.max(0, value)));
    return x;
  }

  /** From the methods' coefficients to the user's. */
  toOriginal(scaled: Float64Array): { x: Float64Array; intercept?: number } {
    const { means, scales } = this.full.adjustment;
    // A dropped column's coefficient still counts in the fused penalty, between its neighbours'.
    const dropped = this.parts.penalty.type === 'fused' && !this.parts.standardize;
    const x = scales ? scaled.slice() : scaled;
    if (scales) kernels.multiply(dropped ? scales.map((scale) => scale || 1) : scales, x, x);
    if (!means) return { x };
    const shift = kernels.dot(means, x) + (this.offsets ? kernels.dot(this.offsets, x) : 0);
    return { x, intercept: this.full.targetMean - this.parts.operator.domain.total(shift) };
  }

  private statistics({ rows, mask, target }: Rows): ColumnStatistics | undefined {
    const { stored, operator, intercept, standardize } = this.parts;
    const request = { mask, rows, spread: intercept || standardize, against: target };
    return stored && columnStatistics(stored.operator, operator, request);
  }

  private fit(chosen: Rows, statistics?: ColumnStatistics): Fit {
    const { rows, mask, target, targetSum, targetMean, targetNorm } = chosen;
    const { operator: plain, stored, penalty, positive, intercept } = this.parts;
    const scaling = statistics && scaleColumns(statistics, rows, this.parts);
    const means = intercept
      ? (statistics?.spread?.means ?? this.meansOfOperator(rows, mask))
      : undefined;
    const adjustment = { means, scales: scaling?.scales, mask };
    const operator = new ShardedOperator(adjusted(plain.local, adjustment), plain.sharding);
    let correlations = statistics?.products;
    if (correlations && means) kernels.axpy(-targetSum, means, correlations);
    if (correlations && scaling?.scales)
      kernels.multiply(scaling.scales, correlations, correlations);
    let squaredNorm: number | undefined;
    const problem: RegressionProblem = {
      operator,
      columns: stored &&
        scaling && {
          shard: stored,
          adjustment,
          squares: scaling.squares,
          entries: statistics.entries,
        },
      target,
      targetNorm,
      correlations() {
        if (!correlations) operator.applyAdjoint(target, (correlations = operator.domain.zeros()));
        return correlations;
      },
      squaredNorm: () =>
        (squaredNorm ??= estimateSquaredNorm(operator, {
          tolerance: 1e-9,
          maxSteps: 300,
          interrupted: () => interrupted(operator.comm),
        })),
      penalty: simplest(penalty),
      lambda: 0,
      positive,
    };
    return { problem, adjustment, targetMean, rows };
  }

  private meansOfOperator(rows: number, mask?: Float64Array): Float64Array {
    const { operator } = this.parts;
    const means = operator.domain.zeros();
    operator.applyAdjoint(mask ?? operator.range.zeros().fill(1), means);
    return means.map((sum) => sum / rows);
  }

  private chosenRows(rows: number, keep?: Float64Array): Rows {
    const { operator, target: whole, intercept } = this.parts;
    // Measured from one of its own entries, a constant target becomes exactly zero.
    const origin = intercept ? whole[keep?.indexOf(1) ?? 0] : 0;
    let drift = 0;
    if (intercept)
      for (let i = 0; i < whole.length; i++) drift += (keep?.[i] ?? 1) * (whole[i] - origin);
    drift /= rows;
    const centre = () => {
      const values = onHugePages(sharedArray(Float64Array, whole.length));
      values.set(whole);
      if (intercept) for (const shift of [origin, drift]) kernels.addConstant(-shift, values);
      if (keep) kernels.multiply(keep, values, values);
      return values;
    };
    const centred = intercept || keep ? operator.comm.node.share(centre) : whole;
    const targetNorm = Math.sqrt(kernels.dot(centred, centred));
    if (!Number.isFinite(targetNorm)) {
      throw new ProxfleetError(
        'input',
        "The target's squared norm is not finite; rescale the data.",
      );
    }
    return {
      rows,
      mask: keep && operator.range.part(keep),
      target: operator.range.part(centred),
      targetSum: kernels.sum(centred),
      targetMean: origin + drift,
      targetNorm,
    };
  }
}

/** Each column's scale, and its squared norm once centred and scaled. */
function scaleColumns(
  { squares, spread }: ColumnStatistics,
  rows: number,
  { intercept, standardize }: ModelParts,
): { scales?: Float64Array; squares: Float64Array } {
  if (!spread) return { squares };
  const { deviations } = spread;
  const unscaled = intercept ? deviations : squares;
  // A scale of zero drops a column that centring leaves as mere rounding. Without an intercept a
  // constant column is a real feature, and is scaled by its size.
  const [scales, scaled] = [0, 1].map(() => onHugePages(new Float64Array(unscaled.length)));
  for (let j = 0; j < unscaled.length; j++) {
    if (unscaled[j] <= 0) continue;
    scales[j] = standardize ? Math.sqrt(rows / (deviations[j] || unscaled[j])) : 1;
    scaled[j] = unscaled[j] * scales[j] ** 2;
  }
  return { scales, squares: scaled };
}
