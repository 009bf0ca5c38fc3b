// The excesses r at any x are normal to their sets, so every solution y has ⟨g, x − y⟩ ≥ ‖r‖² for the
// gradient g = Bᵀr. None lies within ‖r‖²/‖g‖ of x, then, and there is none at all if B changes by
// ‖g‖/‖r‖. All norms here are those of the equilibrated problem, so that no unit matters.
import { kernels } from '@proxfleet/kernels/internal';
import type { ImageStack } from '../layout/image-stack.js';
import type { Descent } from './descent.js';

/** The change of the operators that counts as rounding. */
const EXACT = 1e-9;
/** The multiples of ‖x‖ within which there must be no solution: at once, and after a long search. */
const FAR = { always: 1e8, exhausted: 1e4 };
const LONG_SEARCH = 1000;

/** Decides when a descent has shown that there is no solution. */
export class InfeasibilityProof {
  private nextLook = 4;
  private earlier = { steps: LONG_SEARCH / 2, misfit: Infinity };

  constructor(
    private readonly stack: ImageStack,
    private readonly descent: Descent,
    private readonly x: Float64Array,
  ) {}

  /** Collective. Ask after every step. */
  found(steps: number): boolean {
    const { misfit, steepness } = this.descent;
    if (!(misfit > 0)) return false;
    if (steepness <= EXACT * Math.sqrt(misfit)) return true;
    if (steps < this.nextLook) return false;
    this.nextLook = 1.25 * steps;
    const scaled = this.x.map((value, j) => value / this.descent.scales[j]);
    const size = Math.max(this.stack.domain.norm(scaled), Math.sqrt(misfit));
    if (this.reachWithinSets() >= FAR.always * size) return true;
    if (steps < this.earlier.steps) return false;
    const settled = misfit >= 0.999 * this.earlier.misfit;
    this.earlier = { steps: 2 * steps, misfit };
    return settled && misfit / steepness >= FAR.exhausted * size;
  }

  /**
   * A set on x itself can take up the gradient. The excess at x − t·g is normal to it at P, and added
   * to the others it leaves the gradient (x − P)/t, which for a bounded set vanishes as t grows.
   */
  private reachWithinSets(): number {
    const { stack, x } = this;
    const { gradient: g, misfit, scales } = this.descent;
    const t = misfit / (EXACT * stack.domain.dot(g, g));
    const reach = new Float64Array(1);
    const away = stack.domain.zeros();
    for (const { direct, set, space } of stack.pieces) {
      if (!direct || !set.project) continue;
      kernels.combine(1, x, -t, g, away);
      set.project(away, away);
      kernels.combine(1, x, -1, away, away);
      const depth = misfit / 2 - space.dot(g, away);
      kernels.multiply(scales, away, away);
      reach[0] = Math.max(reach[0], (depth * t) / space.norm(away) || 0);
    }
    stack.domain.comm.allreduce(reach, 'max');
    return reach[0];
  }
}
