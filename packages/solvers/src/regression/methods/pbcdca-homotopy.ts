/**
 * Block coordinate difference-of-convex homotopy (Wang, Wei, Yu and Xu, 2020, Algorithm 3) for
 * ½‖Ax − b‖² + λ(‖x‖₁ − η‖x‖₂). The answer is a stationary point, not always the global minimum.
 *
 * Started from zero, as in the paper, it ends at wrong stationary points on coherent matrices, so it
 * solves the lasso first. It also linearises −‖x‖₂ up to twenty times on each block, not once.
 */
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import type { z } from 'zod';
import type { Assessment, State } from '../../driver/iteration.js';
import { Monitor } from '../../driver/monitor.js';
import { blockMethod } from '../block/block-method.js';
import { gramProduct } from '../block/gram-product.js';
import { HomotopyIteration, homotopyOptions } from '../block/homotopy-iteration.js';
import type { Block } from '../block/roster.js';
import type { Beginning, RegressionMethod } from '../method.js';
import { shrinkageOf, type RegressionProblem } from '../problem.js';

/** The lasso stage's duality gap. It only has to find the right basin. */
const LASSO_TOLERANCE = 1e-8;

class DifferenceOfConvex extends HomotopyIteration {
  /** Present during the lasso stage. */
  private lasso?: { monitor: Monitor; steps: number };

  constructor(problem: RegressionProblem, beginning: Beginning<z.output<typeof homotopyOptions>>) {
    super(problem, beginning);
    if (beginning.saved?.lassoDone !== true) this.startLasso();
  }

  /** The weight of −‖x‖₂ in the stated problem. */
  private get eta(): number {
    const { penalty, lambda } = this.problem;
    return penalty.type === 'l1-l2' && lambda > 0 ? penalty.eta : 0;
  }

  private get concave(): boolean {
    return this.eta > 0 && !this.lasso;
  }

  override assess(): Assessment {
    if (this.eta === 0) return super.assess();
    if (this.lasso) {
      const assessment = super.assess();
      const ended = this.lasso.monitor.judge(assessment, this.lasso.steps++);
      if (!ended) return { ...assessment, stage: { label: 'lasso stage' } };
      this.settle();
    }
    return this.report().optimality.concave(this.problem.lambda, this.eta, this.pass.square);
  }

  settle(): void {
    this.lasso = undefined;
    this.forgetReport();
  }

  override save(): State {
    return { ...super.save(), lassoDone: !this.lasso };
  }

  override retune(lambda: number): void {
    super.retune(lambda);
    this.startLasso();
  }

  /** The gradient of −λη‖x‖₂ is that of a ridge with the weight −λη/‖x‖₂. */
  protected override shrinkage(): Shrinkage {
    const convex = shrinkageOf(this.problem);
    const norm = this.concave ? normOf(this.roster.pluck(this.survey.support, 'x')) : 0;
    return norm === 0 ? convex : { ...convex, ridge: (-convex.l1 * this.eta) / norm };
  }

  protected override solveBlock(y: Float64Array, gradient: Float64Array, outside: Block): void {
    if (!this.concave) return super.solveBlock(y, gradient, outside);
    const penalty = shrinkageOf(this.problem);
    const outsideNorm = normOf(this.roster.pluck(outside, 'x'));
    const [anchor, linearised, move, image] = [y.slice(), y.slice(), y.slice(), y.slice()];
    for (let repeat = 0; repeat < 20; repeat++) {
      const norm = Math.hypot(normOf(y), outsideNorm);
      anchor.set(y);
      kernels.combine(1, gradient, norm && (-penalty.l1 * this.eta) / norm, y, linearised);
      this.solveConvex({ anchor, gradient: linearised, penalty }, y, repeat === 0);
      kernels.combine(1, y, -1, anchor, move);
      if (normOf(move) <= 1e-8 * normOf(y)) return;
      gramProduct(this.gram.matrix, move, image);
      kernels.axpy(1, image, gradient);
    }
  }

  private startLasso(): void {
    this.lasso = { monitor: new Monitor(LASSO_TOLERANCE, this.patience), steps: 0 };
  }
}

function normOf(vector: Float64Array): number {
  return Math.sqrt(kernels.dot(vector, vector));
}

export const pbcdcaHomotopy: RegressionMethod<typeof homotopyOptions> = {
  ...blockMethod,
  id: 'pbcdca-homotopy',
  summary: 'The nonconvex ℓ1 − ℓ2 penalty, from the lasso solution, by exact solves on blocks.',
  options: homotopyOptions,
  penalties: [...blockMethod.penalties, 'l1-l2'],
  begin: (problem, beginning) => new DifferenceOfConvex(problem, beginning),
};
