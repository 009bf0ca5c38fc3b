import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  magnitude,
  mapMagnitudes,
  waterLevel,
  type EntryKind,
  type Excess,
} from '@proxfleet/prox/internal';

/** A feasible point to improve on, and the share γ of the possible gain in ½‖· − v‖² that will do. */
export interface Inexactness {
  x: Float64Array;
  gamma: number;
}

/**
 * Projection onto ‖x‖₁ ≤ radius with no sort and no gather: on a sharded space, one allreduce of
 * four numbers a pass. The inexact form is Algorithm 4 of Zhang, Wang, Wang and Yang (2019), with
 * the rescaling to the radius that it leaves out, and without its absolute slack ω.
 */
export class L1Projection {
  /** Where the next call starts. After an exact call, the soft threshold that it applied. */
  level = 0;
  /** Passes so far, not counting those that only take ‖v‖₁. */
  passes = 0;
  private readonly sizes: Float64Array;
  private readonly kind: EntryKind;

  /** With `positive`, it projects onto the part of the ball where x ≥ 0. */
  constructor(
    private readonly space: Space,
    positive = false,
  ) {
    this.sizes = new Float64Array(space.map.size);
    this.kind = { complex: space.complex, positive };
  }

  /** Collective. `out` may be `v`. */
  project(v: Float64Array, radius: number, out: Float64Array, inexact?: Inexactness): void {
    const { space, sizes, kind } = this;
    for (let j = 0; j < sizes.length; j++) sizes[j] = magnitude(v, j, kind);
    const accepts = inexact && inexact.gamma < 1 && this.acceptance(v, radius, inexact);
    let [count, sum] = [0, 0];
    if (this.level === 0) this.passes--;
    const level = waterLevel(sizes, radius, {
      from: this.level,
      floor: 0,
      complete: (sums) => {
        space.complete(sums);
        [count, sum] = [sums[0], sums[2]];
        this.passes++;
      },
      enough: (excess) => Boolean(accepts && excess.level > 0 && accepts(excess)),
    });
    this.level = count > 0 ? Math.max(0, level + (sum - radius) / count) || 0 : 0;
    const factor = level > 0 && sum > 0 ? radius / sum : 1;
    if (space.complex) return mapMagnitudes(v, kind, (t) => factor * Math.max(t - level, 0), out);
    kernels.shrink({ l1: level, ridge: 0, positive: Boolean(kind.positive) }, v, out);
    if (factor !== 1) kernels.combine(factor, out, 0, out, out);
  }

  /** The duality-gap test for a pass's point, scaled to the radius. */
  private acceptance(v: Float64Array, radius: number, { x, gamma }: Inexactness) {
    const base = this.space.total(0.5 * kernels.dot(x, x) - kernels.dot(x, v));
    return ({ level, sum, squares }: Excess) => {
      const t = radius / sum;
      const gain = base + t * (squares + level * sum) - 0.5 * t * t * squares;
      const gap = 0.5 * (1 - t) ** 2 * squares;
      // The gain is a difference of numbers the size of `base`, and means nothing below its rounding.
      return gain > 1e-12 * Math.abs(base) && gain >= gamma * (gain + gap);
    };
  }
}
