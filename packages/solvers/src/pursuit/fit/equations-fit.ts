import { kernels } from '@proxfleet/kernels/internal';
import { magnitude, mapMagnitudes } from '@proxfleet/prox/internal';
import type { Certifier } from '../certificate.js';
import type { PursuitProblem } from '../problem.js';
import { SupportFit, type Lead } from './support-fit.js';

/** A support keeps growing while each growth leaves at most this share of the misfit. */
const GAIN = 0.6;
/** A column joins if its correlation is this many times the usual, and this share of the largest. */
const [STANDOUT, SHARE] = [3.5, 0.2];
/** A pull that exceeds the slope at zero is held at this share of it, for at most so many rounds. */
const [HELD_AT, HOLDING_ROUNDS] = [0.9, 4];

/** Without noise, the support fixes x, and what remains is to find a multiplier that certifies it. */
export class EquationsFit extends SupportFit {
  private readonly pulls: Float64Array;

  constructor(
    problem: PursuitProblem,
    private readonly certifier: Certifier,
  ) {
    super(problem);
    this.pulls = problem.constraint.operator.domain.zeros();
  }

  protected solve({ hint, reach }: Lead): boolean {
    const { x } = this;
    const wanted = Math.min(1e-4, this.effort.hopeless);
    const { constraint, magnitudes, tolerance } = this.problem;
    const size = constraint.operator.range.norm(constraint.target);
    const allowed = tolerance * size;
    let misfit = this.fitCentre(allowed, wanted);
    // The faintest entries are the last that a search finds, and the residual shows them sooner.
    for (
      let before = (reach * size) / GAIN;
      misfit > allowed / 10 && misfit < GAIN * before && this.grow();
    )
      [before, misfit] = [misfit, this.fitCentre(allowed, wanted)];
    for (let round = 0; round < 4 && misfit <= allowed; round++) {
      const count = magnitudes.nonzeros(x);
      this.prune(Math.max(3 * misfit, this.accuracy * size));
      if (magnitudes.nonzeros(x) === count) break;
      misfit = this.fitCentre(allowed, wanted);
    }
    if (misfit <= allowed) this.findMultiplier(hint);
    return misfit <= allowed;
  }

  /** Makes x the centre with the columns that stand out against its residual, if there are any. */
  private grow(): boolean {
    const { x, y, centre, pulls, slopes: scales } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, target } = constraint;
    const { domain } = operator;
    kernels.combine(1, target, -1, centre.image, y);
    operator.applyAdjoint(y, pulls);
    kernels.multiply(constraint.inverseColumnNorms(scales), pulls, pulls);
    const [usual, largest] = [
      domain.norm(pulls) / Math.sqrt(domain.dimension),
      magnitudes.largest(pulls),
    ];
    if (!(largest > STANDOUT * usual)) return false;
    magnitudes.keepAbove(Math.max(STANDOUT * usual, SHARE * largest), pulls, pulls);
    kernels.multiply(scales, pulls, pulls);
    kernels.combine(1, centre.x, 1, pulls, x);
    return true;
  }

  /** Makes x the centre without the entries that add no more than `level` to Ax. */
  private prune(level: number): void {
    const { constraint, magnitudes } = this.problem;
    const { scales } = this.equations;
    const keep = (t: number, j: number) => (t > level * scales[j * magnitudes.width] ? t : 0);
    mapMagnitudes(this.centre.x, constraint.operator.domain, keep, this.x);
  }

  /** The y nearest the hint whose pulls Aᵀy are the slopes on the support, and are mild elsewhere. */
  private findMultiplier(hint: Float64Array): void {
    const { x, y, slopes } = this;
    if (!this.findSlopes()) return void y.fill(0);
    kernels.combine(this.certifier.weigh({ x, y: hint }).factor, hint, 0, hint, y);
    // Only the image matters.
    const point = { x: this.centre.x, image: y };
    for (let round = 0; round < HOLDING_ROUNDS; round++) {
      this.equations.balance(point, slopes, 1e-3);
      if (!this.holdStrongPulls()) break;
    }
    this.equations.balance(point, slopes, this.accuracy);
  }

  /** Adds the zeros that y pulls too hard to the equations, and says whether it did. */
  private holdStrongPulls(): boolean {
    const { x, y, pulls, slopes } = this;
    const { constraint, term, magnitudes } = this.problem;
    const { domain } = constraint.operator;
    const limit = term.slope(0);
    if (limit === Infinity) return false;
    constraint.operator.applyAdjoint(y, pulls);
    const free = (j: number) => magnitude(x, j, domain) + magnitude(slopes, j, domain) === 0;
    const held = (t: number, j: number) => (t > 0.99 * limit && free(j) ? HELD_AT * limit : 0);
    mapMagnitudes(pulls, domain, held, pulls);
    if (magnitudes.largest(pulls) === 0) return false;
    kernels.axpy(1, pulls, slopes);
    kernels.combine(1, x, 1, slopes, pulls);
    const roomy = 2 * magnitudes.nonzeros(pulls) <= constraint.operator.range.dimension;
    return roomy && this.confineTo(pulls);
  }
}
