import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { NoiseBall, type BallShape } from '../routines/noise-ball.js';
import type { RowOperator } from '../routines/row-operator.js';
import { estimateLineNorms, type LineNorms } from './line-norms.js';

/** Below this share of ‖b‖, a noise level is no longer the measure of a violation. */
const FAINT_NOISE = 1e-6;

/**
 * ‖Ax − b‖ ≤ δ. Equations do not depend on their rows' units, so without noise uneven rows are
 * scaled to unit norm, and `operator` and `target` are the scaled ones. Calls here are collective.
 */
export class Constraint implements BallShape {
  /** Methods aim at these, which `aimAt` may move by less than the tolerance. */
  target: Float64Array;
  noise: number;
  readonly rowSquare: number;
  private projector?: NoiseBall;
  private columnNorms?: LineNorms;
  private readonly residual: Float64Array;

  constructor(
    readonly operator: RowOperator,
    private readonly given: { target: Float64Array; noise: number },
    balance = true,
  ) {
    const { domain, range, rowGram } = operator;
    const rows: LineNorms = rowGram
      ? { meanSquare: rowGram }
      : estimateLineNorms((x, out) => operator.apply(x, out), domain, range);
    if (!Number.isFinite(rows.meanSquare + range.norm(given.target))) {
      const message = 'The squares of the matrix or the target are not finite; rescale the data.';
      throw new ProxfleetError('input', message);
    }
    const scales = balance && given.noise === 0 ? rows.inverses : undefined;
    operator.scales = scales;
    this.target = scales ? given.target.map((value, i) => value * scales[i]) : given.target;
    this.noise = given.noise;
    this.rowSquare = scales ? 1 : rows.meanSquare;
    this.residual = range.zeros();
  }

  get ball(): NoiseBall {
    return (this.projector ??= new NoiseBall(this));
  }

  /** The mean squared norm of a column. */
  get columnSquare(): number {
    const { domain, range } = this.operator;
    return (this.rowSquare * range.dimension) / domain.dimension;
  }

  /** About 1/‖column‖, for each of this rank's numbers. */
  inverseColumnNorms(out: Float64Array): Float64Array {
    const { operator } = this;
    this.columnNorms ??= operator.rowGram
      ? { meanSquare: this.columnSquare }
      : estimateLineNorms((y, to) => operator.applyAdjoint(y, to), operator.range, operator.domain);
    const { inverses, meanSquare } = this.columnNorms;
    if (inverses) out.set(inverses);
    else out.fill(meanSquare > 0 ? meanSquare ** -0.5 : 0);
    return out;
  }

  /** Puts equations that can be met in place of a constraint that barely cannot. */
  aimAt(image: Float64Array): void {
    [this.target, this.noise, this.projector] = [image, 0, undefined];
  }

  /** ‖Ax − b‖ in the job's units, given operator·x. */
  misfit(image: Float64Array): number {
    const { residual } = this;
    const { scales, range } = this.operator;
    for (let i = 0; i < image.length; i++)
      residual[i] = this.given.target[i] - image[i] / (scales?.[i] ?? 1);
    return range.norm(residual);
  }

  /** How far operator·x misses the stated constraint, relatively, with the rows scaled or not. */
  violation(image: Float64Array): number {
    const { residual } = this;
    const { scales, range } = this.operator;
    const { target, noise } = this.given;
    const excess = this.misfit(image) - noise;
    if (excess <= 0) return 0;
    const size = range.norm(target);
    if (noise > 0) return excess / Math.max(noise, FAINT_NOISE * size);
    if (!scales) return excess / size;
    kernels.multiply(scales, residual, residual);
    return Math.max(excess / size, range.norm(residual) / range.norm(this.target));
  }
}
