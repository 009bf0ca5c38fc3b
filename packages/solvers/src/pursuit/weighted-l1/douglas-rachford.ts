/**
 * Minimises Σ w_j|x_j| over the constraint by Douglas–Rachford splitting (Lions and Mercier, 1979):
 * x = project(v), z = soft(2x − v, γw), v ← v + z − x.
 *
 * The plain iteration spirals slowly toward a solution with nearly as many nonzeros as rows. So the
 * step is doubled and drawn toward an anchor (Halpern), the anchor is renewed as the residual falls,
 * and γ then follows the ratio of the primal to the dual move, as in HPR-LP (Chen et al., 2024).
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { State } from '../../driver/iteration.js';
import type { Pair, PursuitProblem } from '../problem.js';

type Cycle = { γ: number; age: number; total: number; first: number; last: number };
type Saved = Record<'v' | 'x' | 'anchor' | 'anchorPoint', SavedVector> & {
  y: Float64Array;
  cycle: Cycle;
};

export class DouglasRachford implements Pair {
  /** z above, which has exact zeros. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** ‖z − x‖/‖x‖ at the last step. */
  residual = Infinity;
  private readonly v: Float64Array;
  private readonly anchor: Float64Array;
  /** The projections of the anchor and of v. */
  private readonly anchorPoint: Float64Array;
  private readonly feasible: Float64Array;
  private readonly gap: Float64Array;
  private readonly sums = new Float64Array(2);
  private readonly cycle: Cycle;

  /** The caller may change `weights`, and must then call `restart`. */
  constructor(
    private readonly problem: PursuitProblem,
    private readonly weights: Float64Array,
    state?: State,
  ) {
    const { domain, range } = problem.constraint.operator;
    const saved = state as Saved | undefined;
    const vector = (name: 'v' | 'x' | 'anchor' | 'anchorPoint') =>
      saved ? domain.restore(saved[name]) : domain.zeros();
    [this.v, this.x] = [vector('v'), vector('x')];
    [this.anchor, this.anchorPoint] = [vector('anchor'), vector('anchorPoint')];
    [this.feasible, this.gap] = [domain.zeros(), domain.zeros()];
    this.y = saved ? Float64Array.from(saved.y) : range.zeros();
    this.cycle = { γ: 0, age: 0, total: 0, first: 0, last: 0, ...saved?.cycle };
  }

  /** The size of a feasible point's largest entry. */
  get scale(): number {
    return this.problem.magnitudes.largest(this.feasible);
  }

  /** Begins anew from a point, by default zero, and from its multiplier if that is known. */
  restart({ x, y }: Partial<Pair>): void {
    const { v, feasible, gap, cycle, weights } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, ball } = constraint;
    if (x) this.x.set(x);
    ball.project(this.x, feasible);
    const sizes = magnitudes.of(feasible);
    const sums = Float64Array.of(kernels.dot(sizes, weights), kernels.sum(sizes), 0);
    if (y) {
      operator.applyAdjoint(y, gap);
      sums[2] = kernels.dot(gap, feasible);
    }
    operator.domain.complete(sums);
    const [weighted, plain, inner] = sums;
    cycle.γ = (0.1 * this.scale) / Math.max(weighted / plain || 1, 0.01);
    // At a solution ⟨Aᵀy, x⟩ is the weighted norm, and no entry of Aᵀy exceeds the largest weight.
    const factor = inner > 0 ? Math.min(weighted / inner, 1 / magnitudes.largest(gap)) : 0;
    kernels.combine(1, feasible, -cycle.γ * factor, gap, v);
    [cycle.age, cycle.total, this.residual] = [0, 0, Infinity];
  }

  step(): void {
    const { x: z, v, feasible: x, gap, sums, cycle } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, ball } = constraint;
    ball.project(v, x);
    this.y.set(ball.y);
    if (cycle.age < 0) this.retune();
    if (cycle.age === 0) {
      this.anchor.set(v);
      this.anchorPoint.set(x);
    }
    kernels.combine(2, x, -1, v, z);
    kernels.shrinkWeighted(magnitudes.width, cycle.γ, this.weights, z, z);
    kernels.combine(1, z, -1, x, gap);
    [sums[0], sums[1]] = [kernels.dot(gap, gap), kernels.dot(x, x)];
    operator.domain.complete(sums);
    const size = Math.sqrt(sums[0]);
    this.residual = size / Math.sqrt(sums[1]);

    if (cycle.age === 0) cycle.first = size;
    const rising = size <= 0.8 * cycle.first && size > cycle.last;
    const renew = size <= 0.2 * cycle.first || rising || cycle.age >= 10 + 0.2 * cycle.total;
    const pull = 1 / (cycle.age + 2);
    kernels.axpy(renew ? 1 : 2, gap, v);
    if (!renew) kernels.combine(1 - pull, v, pull, this.anchor, v);
    [cycle.age, cycle.last] = [renew ? -1 : cycle.age + 1, size];
    cycle.total++;
  }

  save(): Saved {
    const { domain } = this.problem.constraint.operator;
    const [v, x, anchor, anchorPoint] = [this.v, this.x, this.anchor, this.anchorPoint].map((it) =>
      domain.save(it),
    );
    return { v, x, anchor, anchorPoint, y: this.y.slice(), cycle: { ...this.cycle } };
  }

  /** Moves γ, and v along the constraint's normal with it, so that x and the multiplier stay. */
  private retune(): void {
    const { v, feasible: x, gap, sums, cycle } = this;
    kernels.combine(1, x, -1, this.anchorPoint, gap);
    sums[0] = kernels.dot(gap, gap);
    kernels.axpy(-1, v, gap);
    kernels.axpy(1, this.anchor, gap);
    sums[1] = kernels.dot(gap, gap);
    this.problem.constraint.operator.domain.complete(sums);
    // Moves at the level of rounding say nothing.
    const telling = this.residual > 1e-13 && sums[0] + sums[1] > 0;
    const change = telling ? Math.min(2, Math.max(0.5, (sums[0] / sums[1]) ** 0.25)) : 1;
    kernels.combine(change, v, 1 - change, x, v);
    [cycle.γ, cycle.age] = [change * cycle.γ, 0];
  }
}
