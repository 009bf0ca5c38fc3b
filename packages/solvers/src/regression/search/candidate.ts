import { kernels } from '@proxfleet/kernels/internal';
import type { SavedVector } from '@proxfleet/collectives/internal';
import type { Assessment } from '../../driver/iteration.js';
import { evaluate, pointAt, unpenalisedAt, type Point } from '../assess.js';
import { etaOf, type RegressionProblem } from '../problem.js';
import type { Sample } from './bracket.js';
import { assessAtLambda, type Goal, type Measures } from './goals.js';

/** A finished solve at one value of the knob. */
export type Trial = Sample & Measures & { x: SavedVector };

/** The point that a search would give as its answer, made from its trials. All calls are collective. */
export class Candidate {
  readonly point: Point;
  measures: Measures = { lambda: 0, pull: 0, norm: 0, misfit: 0 };

  constructor(
    public problem: RegressionProblem,
    private readonly goal: Goal,
  ) {
    this.point = pointAt(problem);
  }

  /** Takes x, which was solved for `lambda` or else on a ball. */
  take(x: Float64Array, lambda?: number): void {
    const { problem, point } = this;
    point.x.set(x);
    const free = unpenalisedAt(problem, evaluate(problem, point));
    // The lasso's gap can hide an error in λ, where the gradient gives it directly.
    if (lambda === undefined || problem.penalty.type === 'l1')
      lambda = free.impliedLambda(etaOf(problem));
    this.measures = { lambda, pull: free.pull, norm: free.norm, misfit: Math.sqrt(point.squares) };
  }

  takeTrial({ x, lambda }: Trial): void {
    this.take(this.problem.operator.domain.restore(x), lambda);
  }

  /** Takes the point between two trials at which the miss would be zero. */
  takeBlend(strong: Trial, weak: Trial): void {
    const { domain } = this.problem.operator;
    const share = strong.miss < Infinity ? strong.miss / (strong.miss - weak.miss) : 1;
    const x = domain.restore(strong.x);
    kernels.combine(1 - share, x, share, domain.restore(weak.x), x);
    const known = this.problem.noise !== undefined;
    this.take(x, known ? (1 - share) * strong.lambda + share * weak.lambda : undefined);
  }

  /** Scales a point that is outside the stated ball onto it. */
  confine(): void {
    const { radius = Infinity } = this.problem;
    const { norm } = this.measures;
    if (norm > (1 + 1e-12) * radius)
      this.take(this.point.x.map((value) => value * (radius / norm)));
  }

  assess(own: Assessment): Assessment {
    return this.goal.assess(this.problem, this.point, this.measures, own);
  }

  /** As the answer for its own λ, whatever its misfit. */
  assessAsItIs(own: Assessment): Assessment {
    const { objective, certificate } =
      assessAtLambda(this.problem, this.point, this.measures) ?? own;
    return { objective, certificate };
  }
}
