import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Assessment, State } from '../../driver/iteration.js';
import { pointAt, type Point } from '../assess.js';
import type { Findings, RegressionIteration } from '../method.js';
import { retuned, type RegressionProblem } from '../problem.js';
import type { ProximalRule } from './proximal-rule.js';
import { StepSize } from './step-size.js';

export type AcceleratedState = {
  x: SavedVector;
  previous: SavedVector;
  t: number;
  momentum: number;
  L: number;
  rule?: State;
};

export interface AcceleratedSettings {
  step?: number;
  /** False gives the plain proximal gradient method. */
  momentum?: boolean;
}

/**
 * FISTA (Beck and Teboulle, 2009) with gradient restart (O'Donoghue and Candès, 2015), for any rule.
 *
 * The gradient is linear, so its value at the extrapolated point w is extrapolated too. The one
 * product with A and one with Aᵀ are then taken at the iterate, and serve the certificate as well.
 */
export class Accelerated implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  /** With β tied to the radius the objective itself moves, so a lower one does not mean a better point. */
  readonly monotone: boolean;
  private current: Point;
  private previous: Point;
  private readonly w: Point;
  private readonly size: StepSize;
  /** ⟨w − x⁺, x⁺ − x⟩, ‖w − x⁺‖² and the guarded penalty; then ‖r‖² and ‖A(w − x⁺)‖². */
  private readonly domainSums = new Float64Array(3);
  private readonly rangeSums = new Float64Array(2);
  private objective = NaN;
  private t = 1;
  private momentum = 0;

  constructor(
    private problem: RegressionProblem,
    private readonly rule: ProximalRule,
    private readonly settings: AcceleratedSettings,
    from: { start?: Float64Array; saved?: State },
  ) {
    const { domain } = problem.operator;
    const saved = from.saved as AcceleratedState | undefined;
    this.monotone = problem.radius !== undefined && problem.penalty.type === 'l1-l2';
    this.w = pointAt(problem);
    this.current = pointAt(problem, saved ? domain.restore(saved.x) : from.start);
    this.previous = pointAt(problem, saved && domain.restore(saved.previous));
    this.size = new StepSize(problem, { share: 1, fixed: settings.step }, saved?.L);
    if (saved) [this.t, this.momentum] = [saved.t, saved.momentum];
    if (saved) this.evaluate(this.previous);
    this.objective = this.evaluate(this.current);
  }

  step(): void {
    const { current, previous: next, w, momentum, domainSums, rangeSums, size } = this;
    kernels.combine(1 + momentum, current.x, -momentum, next.x, w.x);
    kernels.combine(1 + momentum, current.r, -momentum, next.r, w.r);
    kernels.combine(1 + momentum, current.g, -momentum, next.g, w.g);
    kernels.combine(1, w.x, -size.value, w.g, next.x);
    this.rule.map(this.problem, next.x, w.x, size.value);

    // From here w.x is the step back, w − x⁺, and w.g the move, x⁺ − x.
    kernels.axpy(-1, next.x, w.x);
    kernels.combine(1, next.x, -1, current.x, w.g);
    domainSums[0] = kernels.dot(w.x, w.g);
    domainSums[1] = kernels.dot(w.x, w.x);
    const objective = this.evaluate(next);
    const tooLong = size.check(domainSums[1], rangeSums[1], rangeSums[0]);
    if (this.rule.guarded && momentum > 0 && objective > (1 + 1e-12) * this.objective) {
      [this.t, this.momentum] = [1, 0];
      return;
    }
    [this.current, this.previous, this.objective] = [next, current, objective];
    const t = domainSums[0] > 0 || tooLong || this.settings.momentum === false ? 1 : this.t;
    this.t = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    this.momentum = (t - 1) / this.t;
  }

  assess(): Assessment {
    return this.rule.assess(this.problem, this.current);
  }

  solution(): Float64Array {
    return this.current.x;
  }

  save(): AcceleratedState {
    const { domain } = this.problem.operator;
    const [x, previous] = [this.current, this.previous].map((point) => domain.save(point.x));
    return {
      x,
      previous,
      t: this.t,
      momentum: this.momentum,
      L: this.size.L,
      rule: this.rule.save?.(),
    };
  }

  retune(strength: number): void {
    this.problem = retuned(this.problem, strength);
    [this.t, this.momentum] = [1, 0];
  }

  findings(): Findings {
    return this.rule.findings?.(this.problem, this.current) ?? {};
  }

  /** Fills in a point, with both lists of sums riding along, and gives a guarded rule's objective. */
  private evaluate(point: Point): number {
    const { operator, target } = this.problem;
    const { w, domainSums, rangeSums } = this;
    const { x, r, g } = point;
    domainSums[2] = this.rule.guarded?.(this.problem, x) ?? 0;
    operator.apply(x, r, domainSums);
    kernels.axpy(-1, target, r);
    kernels.axpy(-1, r, w.r);
    rangeSums[0] = kernels.dot(r, r);
    rangeSums[1] = kernels.dot(w.r, w.r);
    operator.applyAdjoint(r, g, rangeSums);
    point.squares = rangeSums[0];
    return 0.5 * point.squares + domainSums[2];
  }
}
