import { kernels } from '@proxfleet/kernels/internal';
import type { Assessment } from '../driver/iteration.js';
import { ratio } from '../routines/ratio.js';
import { exponentOf } from './penalty.js';
import type { Pair, PursuitProblem } from './problem.js';

export type Finding = Assessment & { violation: number };

/**
 * Judges a point by the optimality conditions of the stated problem, from fresh products. For ℓ1 the
 * value bounds the relative duality gap. Otherwise it shows stationarity: g = Aᵀy must equal the
 * penalty's slope on the support and stay under the slope at zero elsewhere. Calls are collective.
 */
export class Certifier {
  private readonly g: Float64Array;
  private readonly image: Float64Array;
  private readonly statedImage: Float64Array;

  constructor(private readonly problem: PursuitProblem) {
    const { domain, range } = problem.constraint.operator;
    [this.g, this.image] = [domain.zeros(), range.zeros()];
    this.statedImage = problem.stated.operator.range.zeros();
  }

  assess(pair: Pair): Finding {
    const { g, image, statedImage } = this;
    const { constraint, stated, penalty, term, convex, magnitudes } = this.problem;
    const { operator, target, noise } = constraint;
    const { x, y } = pair;
    const { objective, inner, factor, steepest } = this.weigh(pair);
    stated.operator.apply(x, statedImage);
    const violation = stated.violation(statedImage);
    if (stated === constraint) image.set(statedImage);
    else operator.apply(x, image);
    kernels.combine(1, target, -1, image, image);
    // Zero when the residual is on the ball's edge and along y. It also prices a violation.
    const slackness = factor * Math.abs(noise * operator.range.norm(y) - kernels.dot(y, image));

    let imbalance = Math.abs(objective - factor * inner);
    if (!convex) {
      const { width } = magnitudes;
      const sizes = magnitudes.of(x);
      imbalance = 0;
      for (let j = 0; j < sizes.length; j++) {
        const t = sizes[j];
        if (t === 0) continue;
        const slope = term.slope(t);
        let squares = 0;
        for (let i = j * width; i < (j + 1) * width; i++)
          squares += (slope * x[i] - factor * g[i] * t) ** 2;
        imbalance += Math.sqrt(squares);
      }
      imbalance = operator.domain.total(imbalance);
    }
    const gap = ratio(imbalance + slackness, (exponentOf(penalty) ?? 1) * objective);
    const value = Math.max(violation, gap, ratio(factor * steepest, term.slope(0)) - 1);
    return { objective, violation, certificate: { kind: 'residual', value } };
  }

  /**
   * The factor that makes y the multiplier, with P(x), ⟨g, x⟩ and ‖g‖∞. For ℓ1 it makes y feasible
   * for the dual, and otherwise it matches g to the slopes along x.
   */
  weigh({ x, y }: Pair): Record<'objective' | 'inner' | 'factor' | 'steepest', number> {
    const { constraint, term, convex, magnitudes } = this.problem;
    const { operator } = constraint;
    operator.applyAdjoint(y, this.g);
    const steepest = magnitudes.largest(this.g);
    const sizes = magnitudes.of(x);
    const sums = Float64Array.of(convex ? kernels.sum(sizes) : 0, 0, kernels.dot(this.g, x));
    for (let j = 0; !convex && j < sizes.length; j++) {
      if (sizes[j] === 0) continue;
      sums[0] += term.value(sizes[j]);
      sums[1] += term.slope(sizes[j]) * sizes[j];
    }
    operator.domain.complete(sums);
    const [objective, tangent, inner] = sums;
    const factor = inner > 0 ? (convex ? 1 / steepest : tangent / inner) : 0;
    return { objective, inner, factor, steepest };
  }
}
