import { kernels } from '@proxfleet/kernels/internal';
import type { Tracked } from '../normal-equations.js';
import type { PursuitProblem } from '../problem.js';
import { SupportFit } from './support-fit.js';

/**
 * With noise, the constraint on a support is an ellipsoid. The tangent ⟨slopes, x⟩ is least there at
 * centre − t·(AᵀA)⁻¹·slopes, and that is repeated until the slopes hold still.
 */
export class EllipsoidFit extends SupportFit {
  /** (AᵀA)⁻¹·slopes. */
  private readonly bias: Tracked;

  constructor(problem: PursuitProblem) {
    super(problem);
    const { domain, range } = problem.constraint.operator;
    this.bias = { x: domain.zeros(), image: range.zeros() };
  }

  protected solve(): boolean {
    const { y, centre, bias, slopes, accuracy } = this;
    const { operator, target, noise } = this.problem.constraint;
    let [misfit, stale] = [NaN, true];
    for (let round = 0; round < this.effort.rounds; round++) {
      if (stale) {
        misfit = this.fitCentre(noise, accuracy);
        if (!(misfit <= noise)) return false;
        for (const vector of [bias.x, bias.image]) vector.fill(0);
      }
      let t = 0;
      if (this.findSlopes()) {
        this.equations.balance(bias, slopes, accuracy);
        t = Math.sqrt(noise ** 2 - misfit ** 2) / operator.range.norm(bias.image);
      }
      kernels.combine(1, target, -1, centre.image, y);
      kernels.axpy(t, bias.image, y);
      kernels.combine(1, centre.x, -t, bias.x, slopes);
      const { change, crossed } = this.moveTo(slopes);
      stale = crossed;
      if (!crossed && !(change > accuracy)) break;
    }
    return !stale;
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
