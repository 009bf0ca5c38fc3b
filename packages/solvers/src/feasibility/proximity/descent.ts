import { kernels } from '@proxfleet/kernels/internal';
import { workOf } from '@proxfleet/operators/internal';
import { SecantMemory } from '../../routines/secant-memory.js';
import type { Images } from '../layout/image-stack.js';
import type { Setting } from '../method.js';
import type { Metric } from './equilibration.js';
import { searchLine, type Trial } from './line-search.js';
import { penaltyOf, type Penalty } from './penalty.js';

/** Steps after which B·x is formed anew, before rounding builds up in it. */
const REFRESH = 50;

/** Turns the problem into a step of the method of multipliers. */
export interface Augmentation {
  anchor: Float64Array;
  μ: number;
  shift: Images;
}

/** As long a memory as costs no more than the products do. */
function slotsFor({ problem: { constraints, size } }: Setting): number {
  const work = constraints.reduce((sum, { operator }) => sum + workOf(operator), 0);
  return Math.round(Math.min(40, Math.max(6, (work + 1e5) / (4 * size))));
}

/**
 * L-BFGS on the proximity ½Σ weights·(B·x − P(B·x))², or on that of B·x + shift with ½μ‖x − anchor‖²
 * added. A step takes one product each way: its line search moves along B·direction.
 */
export class Descent {
  /** weights∘excess, Σ weights·excess², and the gradient, all at x. */
  readonly pull: Images;
  misfit = 0;
  readonly gradient: Float64Array;
  /** The gradient's norm once the columns are scaled. */
  steepness = 0;
  private readonly penalties: Penalty[];
  private readonly memory: SecantMemory;
  private readonly z: Images;
  private readonly h: Images;
  /** Of the columns. */
  readonly scales: Float64Array;
  private readonly vectors: Float64Array[];
  private readonly sums = new Float64Array(2);
  private readonly unheeded = new Float64Array(2);
  private steps = 0;

  /** Collective. It moves `x` in place. */
  constructor(
    private readonly setting: Setting,
    private readonly x: Float64Array,
    private readonly metric: Metric,
    private readonly augmentation?: Augmentation,
  ) {
    const { stack } = setting;
    const { domain } = stack;
    this.penalties = stack.pieces.map((piece, k) => penaltyOf(piece, metric.weights.parts[k]));
    this.memory = new SecantMemory(domain, slotsFor(setting));
    [this.pull, this.z, this.h] = [stack.zeros(), stack.zeros(), stack.zeros()];
    [this.gradient, this.scales, ...this.vectors] = Array.from({ length: 6 }, () => domain.zeros());
    this.rescale();
    this.refresh();
  }

  /** After μ has changed. */
  rescale(): void {
    const μ = this.augmentation?.μ ?? 0;
    this.metric.diagonal.forEach((square, j) => (this.scales[j] = 1 / Math.sqrt(square + μ || 1)));
    this.memory.clear();
  }

  /** Collective. After the shift has changed. */
  refresh(): void {
    const { z, augmentation } = this;
    this.setting.stack.apply(this.x, z);
    if (augmentation) kernels.axpy(1, augmentation.shift.all, z.all);
    this.evaluate(0);
    this.differentiate();
  }

  step(): void {
    if (!(this.steepness > 0)) return;
    const { x, z, h, scales, memory } = this;
    const [scaled, s, d, y] = this.vectors;
    memory.direction(scaled, s);
    kernels.multiply(scales, s, d);
    this.setting.stack.apply(d, h);
    const t = this.searchAlong(d);
    kernels.axpy(t, d, x);
    y.set(scaled);
    if (++this.steps % REFRESH === 0 || t === 0) {
      this.refresh();
    } else {
      kernels.axpy(t, h.all, z.all);
      this.differentiate();
    }
    if (t === 0) return memory.clear();
    kernels.combine(t, s, 0, s, s);
    kernels.combine(1, scaled, -1, y, y);
    memory.remember(s, y);
  }

  private searchAlong(d: Float64Array): number {
    const { domain } = this.setting.stack;
    const away = this.vectors[3];
    const μ = this.augmentation?.μ ?? 0;
    kernels.combine(1, this.x, -1, this.augmentation?.anchor ?? this.x, away);
    const sums = Float64Array.from([this.gradient, away, d], (v) => kernels.dot(v, d));
    domain.complete(sums);
    const [slope, rise, bend] = sums;
    if (!(slope < 0)) return 0;
    return searchLine({ value: this.misfit / 2, slope }, (t): Trial => {
      this.evaluate(t);
      return {
        value: this.sums[0] / 2 + μ * t * (rise + 0.5 * t * bend),
        slope: this.sums[1] + μ * (rise + t * bend),
      };
    });
  }

  private evaluate(t: number): void {
    const { z, h, pull, sums } = this;
    const { pieces, domain } = this.setting.stack;
    sums.fill(0);
    this.penalties.forEach((penalty, k) =>
      penalty(z.parts[k], t, h.parts[k], pull.parts[k], pieces[k].counts ? sums : this.unheeded),
    );
    domain.comm.allreduce(sums);
  }

  /** At the point last evaluated. */
  private differentiate(): void {
    const { gradient, augmentation } = this;
    const { stack } = this.setting;
    const [scaled] = this.vectors;
    this.misfit = this.sums[0];
    stack.applyAdjoint(this.pull, gradient);
    if (augmentation) {
      kernels.combine(1, this.x, -1, augmentation.anchor, scaled);
      kernels.axpy(augmentation.μ, scaled, gradient);
    }
    kernels.multiply(this.scales, gradient, scaled);
    this.steepness = stack.domain.norm(scaled);
  }
}
