/**
 * SCAD and ℓp on a stored matrix, by exact minimisation in one coordinate at a time (Breheny and
 * Huang, 2011; Marjanovic and Solo, 2014) within the block loop of `working-set`, from the lasso's
 * solution. No single coefficient can improve the answer, which is more than stationarity asks.
 *
 * Descent is slow on coherent columns. There the penalty is replaced by its tangent, which lies
 * above it (Zou and Li, 2008), and the weighted lasso that results is solved by the exact homotopy.
 */
import { ProxfleetError } from '@proxfleet/core/internal';
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import type { ConcavePenalty } from '@proxfleet/prox/internal';
import type { Assessment } from '../../driver/iteration.js';
import { blockMethod } from '../block/block-method.js';
import { descend } from '../block/descent.js';
import { DescentIteration } from '../block/descent-iteration.js';
import { gramProduct } from '../block/gram-product.js';
import { Homotopy } from '../block/homotopy.js';
import { keepUnlessWorse, onGram } from '../block/quadratic.js';
import { joined, type Block } from '../block/roster.js';
import type { Call } from '../block/survey.js';
import { LassoFirst } from '../lasso-first.js';
import type { Begin, RegressionMethod } from '../method.js';
import { bentShrinkageOf, concavePenalty } from '../problem.js';
import { stationarity } from '../stationarity.js';
import { workingSet } from './working-set.js';

/** On a Gram block: the passes of one descent, and the rounds of descent and homotopy in a step. */
const PASSES = 100;
const ROUNDS = 20;

class ConcaveDescent extends DescentIteration {
  private solver?: Homotopy;

  private get term(): ConcavePenalty {
    const term = concavePenalty(this.problem);
    if (!term) throw new ProxfleetError('internal', 'Without a concave penalty this is a lasso.');
    return term;
  }

  override assess(): Assessment {
    const point = { x: this.survey.x, g: this.survey.gradient, squares: this.pass.square };
    return stationarity(this.problem, this.term, point, this.survey.weights);
  }

  /** The survey only ranks the zeros, by their whole pull. */
  protected override shrinkage(): Shrinkage {
    return { l1: 0, ridge: 0, positive: this.problem.positive };
  }

  protected call(support: number): Call {
    const { penalty, lambda } = this.problem;
    return { count: Math.max(50, support), floor: penalty.type === 'scad' ? 0.9 * lambda : 0 };
  }

  protected improve(candidates: Block): Block {
    const { gram } = this;
    const goal = this.goal();
    const wanted = joined(this.survey.support, candidates);
    const costs = this.costs(wanted);
    if (wanted.length > gram.capacity || !this.prefersGram(costs)) {
      this.descendOnColumns(wanted, bentShrinkageOf(this.problem), { goal, costs, least: 50 });
      return wanted;
    }
    gram.arrange(wanted, Math.max(1.3 * wanted.length, 256));
    this.solveOnLeader(gram.columns, (y, gradient) => this.solveOnGram(y, gradient, goal));
    return gram.columns;
  }

  /** The violation that a block solve should get down to. The certificate is one over a slope. */
  private goal(): number {
    const support = this.roster.pluck(this.survey.support, 'x');
    const { value } = this.assess().certificate;
    const smallest = support.reduce((least, x) => Math.min(least, Math.abs(x)), Infinity);
    const slope = this.term.slope(
      this.problem.penalty.type === 'lp' && support.length > 0 ? smallest : 0,
    );
    return slope * Math.max(0.1 * this.tolerance, 1e-3 * Math.min(1, value));
  }

  private solveOnGram(y: Float64Array, gradient: Float64Array, goal: number): void {
    const { matrix } = this.gram;
    const penalty = bentShrinkageOf(this.problem);
    const [before, image] = [y.slice(), y.slice()];
    const catchUp = () => {
      kernels.combine(1, y, -1, before, before);
      gramProduct(matrix, before, image);
      kernels.axpy(1, image, gradient);
      before.set(y);
    };
    for (let round = 0; round < ROUNDS; round++) {
      if (descend(onGram(matrix, gradient), penalty, y, goal, PASSES)) return;
      catchUp();
      const tangent = underTangent(this.term, penalty, y, gradient);
      (this.solver ??= new Homotopy(this.gram)).solve({ anchor: before, ...tangent }, y);
      keepUnlessWorse(onGram(matrix, gradient), penalty, before, y);
      catchUp();
    }
  }
}

/**
 * A plain lasso that lies above the block's problem and touches it at y. Its λ is the steepest slope,
 * and the gradient takes back each entry's excess. A large slope stands for that of ℓp at zero.
 */
function underTangent(
  term: ConcavePenalty,
  penalty: Shrinkage,
  y: Float64Array,
  gradient: Float64Array,
): { gradient: Float64Array; penalty: Shrinkage } {
  const large = 100 * gradient.reduce((most, g) => Math.max(most, Math.abs(g)), 0);
  const slopes = y.map((value) => (value === 0 && penalty.p ? large : term.slope(Math.abs(value))));
  const l1 = slopes.reduce((most, slope) => Math.max(most, slope), 0);
  const shifted = gradient.map((g, j) => g + (slopes[j] - l1) * Math.sign(y[j]));
  return { gradient: shifted, penalty: { l1, ridge: 0, positive: penalty.positive } };
}

export const concaveDescent: RegressionMethod<typeof workingSet.options> = {
  ...blockMethod,
  id: 'concave-descent',
  summary: 'SCAD and ℓp by exact coordinate steps on blocks of columns, from the lasso solution.',
  paper: `Breheny and Huang (2011); Marjanovic and Solo (2014); in the blocks of ${blockMethod.paper}`,
  options: workingSet.options,
  penalties: ['l1', 'scad', 'lp'],
  begin(problem, beginning) {
    const { options, tolerance } = beginning;
    const lasso: Begin = (convex, from) =>
      workingSet.begin(convex, { options, tolerance, ...from });
    const concave: Begin = (stated, from) =>
      new ConcaveDescent(stated, { options, tolerance, ...from });
    return new LassoFirst(problem, { lasso, concave }, beginning);
  },
};
