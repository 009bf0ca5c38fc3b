import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { advance, evaluate, pointAt, type Point } from '../assess.js';
import type { RegressionProblem } from '../problem.js';

/** The penalty λ·Σ(x² + ε²)^(p/2), and the least curvature that a step may assume of one term. */
export interface SmoothedLp {
  λ: number;
  p: number;
  ε: number;
  floor: number;
}

export type LpDescentState = { x: SavedVector; d: SavedVector; squaresBefore: number };

/**
 * Fletcher-Reeves steps on least squares with a smoothed ℓp penalty. Each is one Newton step along
 * the direction; if that would raise the objective, it is the minimum of a quadratic that lies above.
 */
export class LpDescent {
  readonly point: Point;
  /** ‖g‖² of the last step; 0 makes the next direction −g. */
  squaresBefore: number;
  private readonly d: Float64Array;
  private readonly g: Float64Array;
  private readonly v: Float64Array;
  /** p·(x² + ε²)^(p/2 − 1) at the point, kept from the trial that accepted it. */
  private readonly w: Float64Array;
  private penalty = 0;
  private term?: SmoothedLp;

  constructor(
    private readonly problem: RegressionProblem,
    { start, saved }: { start?: Float64Array; saved?: LpDescentState },
  ) {
    const { domain, range } = problem.operator;
    this.point = evaluate(problem, pointAt(problem, saved ? domain.restore(saved.x) : start));
    this.d = saved ? domain.restore(saved.d) : domain.zeros();
    [this.g, this.w, this.v] = [domain.zeros(), domain.zeros(), range.zeros()];
    this.squaresBefore = saved?.squaresBefore ?? 0;
  }

  /** Collective. */
  step(term: SmoothedLp): void {
    const { point, d, g, v, w } = this;
    const { operator } = this.problem;
    const { λ, p, ε, floor } = term;
    if (term !== this.term) [this.term, this.penalty] = [term, this.weigh(term, 0)];
    for (let j = 0; j < g.length; j++) g[j] = point.g[j] + λ * w[j] * point.x[j];
    const sums = Float64Array.of(kernels.dot(g, g), kernels.dot(g, d));
    operator.domain.complete(sums);
    const [squares, along] = sums;
    if (!(squares > 0)) return;
    const ratio = this.squaresBefore && squares / this.squaresBefore;
    const β = ratio * along < squares ? ratio : 0;
    const descent = squares - β * along;
    kernels.combine(-1, g, β, d, d);
    this.squaresBefore = squares;

    const bends = new Float64Array(2);
    for (let j = 0; j < d.length; j++) {
      const square = point.x[j] ** 2;
      const u = (w[j] * ((p - 1) * square + ε * ε)) / (square + ε * ε);
      bends[0] += Math.max(u, floor) * d[j] ** 2;
      bends[1] += w[j] * d[j] ** 2;
    }
    operator.apply(d, v, bends);
    const data = Float64Array.of(kernels.dot(v, v), kernels.dot(point.r, v));
    operator.range.complete(data);
    let α = descent / (data[0] + λ * bends[0]);
    let penalty = this.weigh(term, α);
    if (α * data[1] + 0.5 * α * α * data[0] + λ * (penalty - this.penalty) > 0) {
      α = descent / (data[0] + λ * bends[1]);
      penalty = this.weigh(term, α);
    }
    this.penalty = penalty;
    advance(this.problem, point, α, d, v);
  }

  save(): LpDescentState {
    const { domain } = this.problem.operator;
    return {
      x: domain.save(this.point.x),
      d: domain.save(this.d),
      squaresBefore: this.squaresBefore,
    };
  }

  /** Sets w for the point x + αd, and gives the sum of the penalty's terms there. */
  private weigh({ p, ε }: SmoothedLp, α: number): number {
    const { point, d, w } = this;
    let sum = 0;
    for (let j = 0; j < w.length; j++) {
      const q = (point.x[j] + α * d[j]) ** 2 + ε * ε;
      const value = p === 1 ? Math.sqrt(q) : Math.exp(0.5 * p * Math.log(q));
      w[j] = (p * value) / q;
      sum += value;
    }
    return this.problem.operator.domain.total(sum);
  }
}
