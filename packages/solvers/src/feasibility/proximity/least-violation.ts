import { ratio } from '../../routines/ratio.js';
import type { Setting } from '../method.js';
import { Descent } from './descent.js';
import { equilibrate, evenMetric } from './equilibration.js';
import { InfeasibilityProof } from './proof.js';

/** A violation below this is rounding, and proves nothing. */
const ROUNDING = 1e-13;
/** The least violation counts as reached when it falls by less than this share in `WINDOW` steps. */
const SETTLED = 1e-6;
const WINDOW = 10;
const POLISHING_STEPS = 1000;

/**
 * Seeks a point that meets the constraints, or a proof that there is none. After a proof it drops its
 * row weights and minimises Σ (distance/‖B‖)², so that no other point is nearer to every set in the
 * job's own units.
 */
export class LeastViolation {
  /** No point meets the constraints, and x violates them least. */
  settled = false;
  private descent: Descent;
  private readonly proof: InfeasibilityProof;
  private steps = 0;
  private polish?: { lastStep: number; misfit: number };

  /** Collective. It moves `x` in place. */
  constructor(
    private readonly setting: Setting,
    readonly x: Float64Array,
  ) {
    this.descent = new Descent(setting, x, equilibrate(setting, true));
    setting.gauge.learnUnits(this.descent.scales);
    this.proof = new InfeasibilityProof(setting.stack, this.descent, x);
  }

  /** ‖Bᵀr‖/‖r‖, which falls to zero if there is no solution. */
  get doubt(): number {
    return ratio(this.descent.steepness, Math.sqrt(this.descent.misfit));
  }

  /** The proof is found, and only the point is being improved. */
  get proven(): boolean {
    return this.polish !== undefined;
  }

  step(): void {
    if (this.settled) return;
    const { setting, x, polish, descent } = this;
    descent.step();
    this.steps++;
    if (polish) {
      if (this.steps % WINDOW > 0) return;
      this.settled =
        descent.misfit >= (1 - SETTLED) * polish.misfit || this.steps >= polish.lastStep;
      polish.misfit = descent.misfit;
    } else if (this.proof.found(this.steps) && setting.gauge.measure(x).violation > ROUNDING) {
      const weights = setting.fineSquaredNorms().map((square) => 1 / (square || 1));
      this.descent = new Descent(setting, x, evenMetric(setting, weights));
      // Short enough that the run cannot count as stalled meanwhile.
      this.polish = { lastStep: 1.5 * this.steps + POLISHING_STEPS, misfit: Infinity };
    }
  }
}
