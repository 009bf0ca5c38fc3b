import type { SavedVector, Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { State } from '../driver/iteration.js';

export function inertiaOptions(most: number) {
  return {
    inertia: z.number().min(0).lt(1).default(most).describe('θ, the most inertia.'),
    capped: z
      .boolean()
      .default(true)
      .describe('Cap the inertial moves so that their sum is finite, as the proof needs.'),
    reach: z
      .number()
      .positive()
      .optional()
      .describe(
        "The cap's scale, a length. Default: from the first step, so that units do not matter.",
      ),
  };
}

export interface InertiaRule {
  inertia: number;
  capped: boolean;
  reach?: number;
  /** The default reach, as a multiple of the first step's length. */
  firstSteps: number;
  /** The cap on the move after `count` steps, as a share of the reach. It must be summable. */
  decay(count: number): number;
}

/** The inertial move θ·(x − the point before it), with θ lowered where that would pass its cap. */
export class Inertia {
  private readonly previous: Float64Array;
  private reach: number;

  constructor(
    private readonly space: Space,
    private readonly rule: InertiaRule,
    x: Float64Array,
    saved?: State,
  ) {
    this.previous = saved ? space.restore(saved.previous as SavedVector) : x.slice();
    this.reach = rule.reach ?? (saved?.reach as number | undefined) ?? 0;
  }

  /** Collective. Writes the move to `out`, gives θ, and takes x as the point before the next. */
  move(x: Float64Array, count: number, out: Float64Array): number {
    const { rule, previous } = this;
    kernels.combine(1, x, -1, previous, out);
    previous.set(x);
    let θ = rule.inertia;
    if (rule.capped && θ > 0) {
      const length = this.space.norm(out);
      this.reach ||= rule.firstSteps * length;
      if (length > 0) θ = Math.min(θ, (this.reach * rule.decay(count)) / length);
    }
    kernels.combine(θ, out, 0, out, out);
    return θ;
  }

  save(): State {
    return { previous: this.space.save(this.previous), reach: this.reach };
  }
}
