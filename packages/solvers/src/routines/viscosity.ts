import type { SavedVector, Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { State } from '../driver/iteration.js';
import { ratio } from './ratio.js';

/** The error of a viscosity method falls only like 1/steps. */
export const VISCOSITY_TOLERANCE = 1e-3;

export const viscosityOptions = {
  contraction: z
    .number()
    .min(0)
    .lt(1)
    .default(0)
    .describe('With `nearest` a: c in the contraction a + c·(x − a).'),
  slope: z.number().positive().default(1).describe('Its weight at step n is 1/(slope·n + offset).'),
  offset: z.number().min(1).default(2).describe('See `slope`.'),
};

export type ViscosityRule = { contraction: number; slope: number; offset: number };

/**
 * The start, or else the anchor. An anchor that is a solution is the answer, which a pull toward it
 * would never quite reach, so it takes the start's place.
 */
export function firstPoint(
  start: Float64Array | undefined,
  anchor: Float64Array | undefined,
  solves: (x: Float64Array) => boolean,
): Float64Array | undefined {
  return anchor && (!start || solves(anchor)) ? anchor : start;
}

/**
 * The pull toward an anchor a that selects the solution nearest it, and the proof that it has.
 *
 * Every move of the method is normal to a half-space that holds all solutions. Their sum, in the
 * weights with which the moves make up x − a, is a half-space H = {y : ⟨normal, a − y⟩ ≥ depth} that
 * holds them too. So a solution that is the point of H nearest a is the solution nearest a.
 */
export class Viscosity {
  private readonly normal: Float64Array;
  private readonly spare: Float64Array;
  /** This rank's part of the depth. */
  private depth: number;

  constructor(
    private readonly space: Space,
    private readonly anchor: Float64Array,
    private readonly rule: ViscosityRule,
    saved?: State,
  ) {
    this.normal = saved ? space.restore(saved.normal as SavedVector) : space.zeros();
    this.spare = space.zeros();
    this.depth = saved && this.leads ? (saved.depth as number) : 0;
  }

  private get leads(): boolean {
    return !this.space.sharded || this.space.comm.rank === 0;
  }

  weight(count: number): number {
    return 1 / (this.rule.slope * count + this.rule.offset);
  }

  /** Starts step `count`: the earlier moves fade as x is drawn to the anchor. */
  fade(count: number): void {
    const kept = 1 - this.weight(count) * (1 - this.rule.contraction);
    kernels.combine(kept, this.normal, 0, this.normal, this.normal);
    this.depth *= kept;
  }

  /** Notes a move of −length·g from `point`, where ⟨g, point − y⟩ ≥ gain for every solution y. */
  note(count: number, length: number, g: Float64Array, point: Float64Array, gain: number): void {
    const share = (1 - this.weight(count)) * length;
    kernels.axpy(share, g, this.normal);
    kernels.combine(1, this.anchor, -1, point, this.spare);
    this.depth += share * (kernels.dot(g, this.spare) + (this.leads ? gain : 0));
  }

  /** out = α·F(x) + (1 − α)·moved, for the contraction F; `out` may be either. */
  blend(count: number, x: Float64Array, moved: Float64Array, out: Float64Array): void {
    const [α, c] = [this.weight(count), this.rule.contraction];
    kernels.combine(α * c, x, 1 - α, moved, out);
    kernels.axpy(α * (1 - c), this.anchor, out);
  }

  /** Collective. The distance from x to the point of H nearest a, as a share of ‖x − a‖. */
  residual(x: Float64Array): number {
    const { space, normal, spare } = this;
    kernels.combine(1, x, -1, this.anchor, spare);
    const sums = Float64Array.of(
      this.depth,
      kernels.dot(normal, normal),
      kernels.dot(spare, spare),
    );
    space.complete(sums);
    if (sums[1] > 0) kernels.axpy(Math.max(sums[0], 0) / sums[1], normal, spare);
    return ratio(space.norm(spare), Math.sqrt(sums[2]));
  }

  save(): State {
    return { normal: this.space.save(this.normal), depth: this.space.total(this.depth) };
  }
}
