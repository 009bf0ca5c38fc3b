import { kernels } from '@proxfleet/kernels';
import { mapMagnitudes } from '@proxfleet/prox';
import type { Certifier } from './certificate.js';
import { NormalEquations, type Standing, type Tracked } from './normal-equations.js';
import type { Pair, PursuitProblem } from './problem.js';

/** A fit on the way is given up early; a thorough one is a search's last word. */
const EFFORT = {
  quick: { maxSteps: 100, rounds: 6, hopeless: 0.02 },
  thorough: { maxSteps: 2000, rounds: 60, hopeless: 1e-7 },
};
type Effort = typeof EFFORT.quick;

/**
 * Solves the optimality conditions on a guessed support. Searches find the support long before they
 * converge, so this ends them early, with exact zeros and an answer good to rounding. A wrong guess
 * only costs time, as the certificate judges the result. Calls here are collective.
 */
export class SupportFit implements Pair {
  /** The guess goes in, and the answer comes out. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly equations: NormalEquations;
  /** The least-squares point on the support, and the one whose image has the slopes as its pull. */
  private readonly centre: Tracked;
  private readonly bias: Tracked;
  private readonly slopes: Float64Array;
  private effort: Effort = EFFORT.quick;

  constructor(
    private readonly problem: PursuitProblem,
    private readonly certifier: Certifier,
  ) {
    const { operator } = problem.constraint;
    const tracked = () => ({ x: operator.domain.zeros(), image: operator.range.zeros() });
    [this.centre, this.bias] = [tracked(), tracked()];
    ({ x: this.x, image: this.y } = tracked());
    this.slopes = operator.domain.zeros();
    this.equations = new NormalEquations(operator);
  }

  /** Whether it found a point worth judging. `hint` is the search's multiplier. */
  attempt(hint: Float64Array, thorough: boolean): boolean {
    this.effort = thorough ? EFFORT.thorough : EFFORT.quick;
    this.equations.maxSteps = this.effort.maxSteps;
    return this.problem.constraint.noise > 0 ? this.onEllipsoid() : this.onEquations(hint);
  }

  private onEquations(hint: Float64Array): boolean {
    const { x, y, centre, equations } = this;
    const { constraint, magnitudes, tolerance } = this.problem;
    const size = constraint.operator.range.norm(constraint.target);
    for (let round = 0, before = Infinity; round < 4; round++) {
      const count = magnitudes.nonzeros(x);
      if (count === before) break;
      const misfit = this.fitCentre(count, tolerance * size);
      if (misfit === undefined) return false;
      // An entry that adds less to Ax than the fit's own error is a zero.
      const level = Math.max(3 * misfit, Math.min(1e-10, tolerance / 100) * size);
      const keep = (t: number, j: number) =>
        t > level * equations.scales[j * magnitudes.width] ? t : 0;
      mapMagnitudes(centre.x, constraint.operator.domain, keep, x);
      before = count;
    }
    kernels.combine(this.certifier.weigh({ x, y: hint }).factor, hint, 0, hint, y);
    if (!this.findSlopes()) y.fill(0);
    else equations.balance({ x: this.bias.x, image: y }, this.slopes, this.accuracy);
    return true;
  }

  /** The tangent ⟨slopes, x⟩ is least on the ellipsoid at centre − t·(AᵀA)⁻¹·slopes. */
  private onEllipsoid(): boolean {
    const { x, y, centre, bias, slopes } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, target, noise } = constraint;
    let misfit: number | undefined;
    for (let round = 0; round < this.effort.rounds; round++) {
      if (misfit === undefined) {
        misfit = this.fitCentre(magnitudes.nonzeros(x), noise);
        if (misfit === undefined) return false;
        for (const vector of [bias.x, bias.image]) vector.fill(0);
      }
      let t = 0;
      if (this.findSlopes()) {
        this.equations.balance(bias, slopes, this.accuracy);
        t = Math.sqrt(noise ** 2 - misfit ** 2) / operator.range.norm(bias.image);
      }
      kernels.combine(1, target, -1, centre.image, y);
      kernels.axpy(t, bias.image, y);
      kernels.combine(1, centre.x, -t, bias.x, slopes);
      const { change, crossed } = this.moveTo(slopes);
      if (crossed) misfit = undefined;
      else if (!(change > this.accuracy)) break;
    }
    return misfit !== undefined;
  }

  private get accuracy(): number {
    return Math.max(1e-14, Math.min(1e-10, this.problem.tolerance / 100));
  }

  /** Least squares on the support of x. It gives the misfit, if that is at most `allowed`. */
  private fitCentre(count: number, allowed: number): number | undefined {
    const { x, centre, equations, effort } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, target, noise } = constraint;
    const rows = operator.range.dimension;
    const thorough = effort === EFFORT.thorough;
    if (count === 0 || count > (thorough ? 1 : 0.8) * rows) return undefined;
    const [sizes, scales] = [magnitudes.of(x), constraint.inverseColumnNorms(equations.scales)];
    for (let i = 0; i < x.length; i++) if (sizes[i >> (magnitudes.width - 1)] === 0) scales[i] = 0;
    equations.rescaled(thorough && operator.factorable && 2 * count > rows);
    centre.x.set(x);
    operator.apply(x, centre.image);
    const rounding = 1e-14 * operator.range.norm(target);
    const least = noise > 0 ? this.accuracy : effort.hopeless;
    const enough = ({ misfit, cosine }: Standing) =>
      misfit <= rounding || cosine <= (misfit > allowed ? effort.hopeless : least);
    const { misfit } = equations.fit(centre, target, enough);
    return misfit <= allowed ? misfit : undefined;
  }

  /** The penalty's gradient at x, and whether it is anywhere but zero. */
  private findSlopes(): boolean {
    const { term, constraint } = this.problem;
    const { domain } = constraint.operator;
    mapMagnitudes(this.x, domain, term.slope, this.slopes);
    return domain.norm(this.slopes) > 0;
  }

  /** Takes `next` as x, but for entries that passed through zero, which stay there. */
  private moveTo(next: Float64Array): { change: number; crossed: boolean } {
    const { x } = this;
    const { constraint, magnitudes } = this.problem;
    const { width } = magnitudes;
    const figures = new Float64Array(2);
    for (let at = 0; at < x.length; at += width) {
      let [along, before, moved] = [0, 0, 0];
      for (let i = at; i < at + width; i++) {
        along += x[i] * next[i];
        before += x[i] ** 2;
        moved += (next[i] - x[i]) ** 2;
      }
      if (before === 0) continue;
      figures[0] = Math.max(figures[0], Math.sqrt(moved / before));
      if (along <= 0) figures[1] = 1;
      for (let i = at; i < at + width; i++) x[i] = along > 0 ? next[i] : 0;
    }
    constraint.operator.domain.complete(figures, 'max');
    return { change: figures[0], crossed: figures[1] > 0 };
  }
}
