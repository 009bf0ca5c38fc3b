import type { Assessment } from '../driver/iteration.js';
import { assessPoint, evaluate, pointAt, type Point } from './assess.js';
import type { RegressionProblem } from './problem.js';

/** Zeroing disturbs the gradient, so a sound pruned point may trail by this factor in its certificate. */
const HANDICAP = 1e4;

/** Gives exact zeros to the answer of a lasso method whose own points have none. */
export class Pruner {
  /** The point that the last assessment describes. */
  answer: Float64Array;
  private readonly pruned: Point;

  constructor(
    problem: RegressionProblem,
    first: Float64Array,
    private readonly tolerance: number,
  ) {
    this.pruned = pointAt(problem);
    this.answer = first;
  }

  /**
   * Drops the entries that a coordinate step with this curvature would drop, unless the certificate
   * shows that some of them are needed. It costs two products. Collective.
   */
  assess(problem: RegressionProblem, point: Point, curvature: number | Float64Array): Assessment {
    const { x, g } = point;
    const { pruned } = this;
    for (let j = 0; j < x.length; j++) {
      const pull = (typeof curvature === 'number' ? curvature : curvature[j]) * x[j] - g[j];
      pruned.x[j] = (problem.positive ? pull : Math.abs(pull)) > problem.lambda ? x[j] : 0;
    }
    const whole = assessPoint(problem, point);
    const sparse = assessPoint(problem, evaluate(problem, pruned));
    const good =
      sparse.certificate.value <= Math.max(this.tolerance, HANDICAP * whole.certificate.value);
    this.answer = good ? pruned.x : x;
    return good ? sparse : whole;
  }
}
