import { mapMagnitudes } from '@proxfleet/prox/internal';
import { NormalEquations, type Standing, type Tracked } from '../normal-equations.js';
import type { Pair, PursuitProblem } from '../problem.js';

/**
 * A fit on the way is given up early; a thorough one is a search's last word. `crowding` is the most
 * nonzeros for each row, and `hopeless` the cosine at which a misfit is taken to be final.
 */
const QUICK = { maxSteps: 100, rounds: 6, crowding: 0.8, hopeless: 0.02 };
const THOROUGH = { maxSteps: 2000, rounds: 60, crowding: 1, hopeless: 1e-7 };

/** What a search offers beside its guess. */
export interface Lead {
  /** Its multiplier. */
  hint: Float64Array;
  /** The fit may add entries of its own if the guess leaves less than this share of ‖b‖. */
  reach: number;
}

/**
 * Solves the optimality conditions on a guessed support. Searches find the support long before they
 * converge, so this ends them early, with exact zeros and an answer good to rounding. A wrong guess
 * only costs time, as the certificate judges the result. Calls here are collective.
 */
export abstract class SupportFit implements Pair {
  /** The guess goes in, and the answer comes out. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  protected readonly equations: NormalEquations;
  /** The least-squares point on the support. */
  protected readonly centre: Tracked;
  protected readonly slopes: Float64Array;
  protected readonly accuracy: number;
  protected effort = QUICK;

  constructor(protected readonly problem: PursuitProblem) {
    const { operator } = problem.constraint;
    const { domain, range } = operator;
    [this.x, this.y, this.slopes] = [domain.zeros(), range.zeros(), domain.zeros()];
    this.centre = { x: domain.zeros(), image: range.zeros() };
    this.equations = new NormalEquations(operator);
    this.accuracy = Math.max(1e-14, Math.min(1e-10, problem.tolerance / 100));
  }

  /** Whether it found a point worth judging. */
  attempt(thorough: boolean, lead: Lead): boolean {
    this.effort = thorough ? THOROUGH : QUICK;
    this.equations.maxSteps = this.effort.maxSteps;
    return this.solve(lead);
  }

  protected abstract solve(lead: Lead): boolean;

  /** Confines the equations to the support of v, unless that is empty or too large. */
  protected confineTo(v: Float64Array): boolean {
    const { equations, effort } = this;
    const { constraint, magnitudes } = this.problem;
    const { range, factorable } = constraint.operator;
    const count = magnitudes.nonzeros(v);
    if (count === 0 || count > effort.crowding * range.dimension) return false;
    const [sizes, scales] = [magnitudes.of(v), constraint.inverseColumnNorms(equations.scales)];
    for (let i = 0; i < v.length; i++) if (sizes[i >> (magnitudes.width - 1)] === 0) scales[i] = 0;
    equations.rescaled(effort === THOROUGH && factorable && 2 * count > range.dimension);
    return true;
  }

  /**
   * Least squares on the support of x, to a cosine of `wanted` if the misfit is at most `allowed`.
   * It gives the misfit, which is infinite if the support will not do.
   */
  protected fitCentre(allowed: number, wanted: number): number {
    const { x, centre, effort } = this;
    const { operator, target } = this.problem.constraint;
    if (!this.confineTo(x)) return Infinity;
    centre.x.set(x);
    operator.apply(x, centre.image);
    const rounding = 1e-14 * operator.range.norm(target);
    const enough = ({ misfit, cosine }: Standing) =>
      misfit <= rounding || cosine <= (misfit > allowed ? effort.hopeless : wanted);
    return this.equations.fit(centre, target, enough).misfit;
  }

  /** The penalty's gradient at x, and whether it is anywhere but zero. */
  protected findSlopes(): boolean {
    const { term, constraint } = this.problem;
    const { domain } = constraint.operator;
    mapMagnitudes(this.x, domain, term.slope, this.slopes);
    return domain.norm(this.slopes) > 0;
  }
}
