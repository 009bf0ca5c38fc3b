import { sharedArray } from '@proxfleet/core/internal';
import { kernels, onHugePages, type Shrinkage } from '@proxfleet/kernels/internal';
import type { Columns, RegressionProblem } from '../problem.js';
import type { ColumnStore } from './column-store.js';
import { Screen } from './screen.js';
import type { Survey } from './survey.js';

/**
 * The residual Ax − b and the gradient, in float64 and afresh after every step, so that the
 * certificate is that of x itself however roughly the step was found.
 */
export class FullPass {
  /** ‖Ax − b‖². */
  square: number;
  /** The store holds the block's columns, or is as cheap to ask as the ranks that own them. */
  fromStore = true;
  private readonly residual: Float64Array;
  private prediction?: Float64Array;
  private readonly screenable: boolean;
  private screen?: Screen;

  /** Collective. */
  constructor(
    private readonly problem: RegressionProblem,
    private readonly source: Columns,
    private readonly survey: Survey,
    private readonly store: ColumnStore,
  ) {
    const { range, comm } = problem.operator;
    this.residual = range.sharded
      ? range.zeros()
      : comm.node.share(() => onHugePages(sharedArray(Float64Array, range.length)));
    this.screenable = !range.sharded && !source.shard.operator.across;
    this.square = problem.targetNorm ** 2;
    if (survey.support.length > 0) {
      this.updateResidual();
      this.multiply();
    } else {
      this.write(() => {});
      kernels.axpy(-1, problem.correlations(), survey.gradient);
    }
  }

  /** Collective. The gradient may stay rough for zeros that are pulled less hard than `floor.l1`. */
  run(floor: Shrinkage): void {
    const { residual } = this;
    if (this.screenable && floor.l1 > 0)
      this.screen ??= new Screen(this.source, this.survey, residual);
    this.updateResidual();
    if (this.screen?.follow(floor)) this.square = kernels.dot(residual, residual);
    else this.multiply();
  }

  /** Makes the gradient good for another floor. */
  lower(floor: Shrinkage): void {
    if (this.screen?.lower(floor) === false) this.multiply();
  }

  private multiply(): void {
    const { residual } = this;
    const square = Float64Array.of(kernels.dot(residual, residual));
    this.problem.operator.applyAdjoint(residual, this.survey.gradient, square);
    this.square = square[0];
  }

  private updateResidual(): void {
    const { operator } = this.problem;
    const { residual, survey } = this;
    if (operator.range.sharded) {
      this.write(() => operator.apply(survey.x, residual));
    } else if (this.fromStore || this.source.shard.operator.across) {
      const { lines, select, adjustment } = this.store.fetch(survey.block);
      const { means, scales, mask } = adjustment;
      this.write(() => {
        const factors = survey.roster.pluck(survey.block, 'x');
        if (scales) kernels.multiply(scales, factors, factors);
        kernels.addLines(lines, factors, residual, select);
        if (means) kernels.addConstant(-kernels.dot(means, factors), residual);
        if (mask) kernels.multiply(mask, residual, residual);
      });
    } else {
      const prediction = (this.prediction ??= operator.range.zeros());
      operator.apply(survey.x, prediction);
      this.write(() => residual.set(prediction));
    }
  }

  /** Sets the residual to whatever `predict` adds to zeros, less the target. */
  private write(predict: () => void): void {
    const { range, comm } = this.problem.operator;
    // The others may still be reading the last one.
    comm.node.barrier();
    if (range.sharded || comm.node.rank === 0) {
      this.residual.fill(0);
      predict();
      kernels.axpy(-1, this.problem.target, this.residual);
    }
    comm.node.barrier();
  }
}
