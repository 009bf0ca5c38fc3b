/**
 * The primal-dual interior point method of Fu, Ng, Nikolova and Barlow (2006). It splits
 * Kf − k = u⁺ − u⁻, with multipliers y in (−1, 1), kept as s± = 1 ∓ y too, and z for f ≥ 0.
 *
 * The paper takes Δz from the dual equation, where an inexact solve's residual lands on the tiny z
 * and blocks the step. Here Δz comes from complementarity, and the dual residual d takes the error.
 * The start then need not be dual feasible. The paper has no stopping rule; gap + Σω|d| estimates
 * F − F*, with ω standing for the unknown |f − f*|.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Assessment, Iteration, State } from '../../driver/iteration.js';
import { interrupted } from '../../driver/verdict.js';
import { ratio } from '../../routines/ratio.js';
import { MOST_INNER_STEPS, NewtonSystem } from './newton.js';
import { InteriorPoint } from './point.js';
import type { AbsoluteProgram } from './program.js';

const ORDERS = [0, 2, 3, 4];
/** A solve that takes more steps than this moves the preconditioner to the next order. */
const SLOW_SOLVE = 50;
/** Below this share of the objective, the gap is rounding and further steps only do harm. */
const LEAST_GAP = 1e-15;

type Control = { σ: number; order: number; failures: number; innerSteps: number };
type Saved = { point: Record<string, SavedVector>; control: Control };

export class InteriorPointMethod implements Iteration {
  readonly interval = 1;
  readonly patience = 60;
  readonly monotone = false;
  readonly control: Control;
  private readonly point: InteriorPoint;
  private readonly newton: NewtonSystem;
  /** Kf − k, the smooth part's gradient h, and ω. */
  private readonly misfit: Float64Array;
  private readonly h: Float64Array;
  private readonly ω: Float64Array;
  private readonly e: Float64Array;
  private readonly Δy: Float64Array;
  private objective = 0;
  private gap = 0;

  /** Without `fixedOrder`, the preconditioner widens as the systems get harder. */
  constructor(
    private readonly program: AbsoluteProgram,
    private readonly fixedOrder?: number,
    state?: State,
  ) {
    const { domain, range } = program;
    const saved = state as Saved | undefined;
    this.newton = new NewtonSystem(program);
    [this.misfit, this.e, this.Δy] = [range.zeros(), range.zeros(), range.zeros()];
    [this.h, this.ω] = [domain.zeros(), domain.zeros()];
    this.control = { σ: 0.1, order: 0, failures: 0, innerSteps: 0, ...saved?.control };
    this.control.order = fixedOrder ?? this.control.order;
    this.point = new InteriorPoint(program, saved?.point);
    this.evaluate();
    if (!saved) this.point.centre(this.misfit, this.objective / range.dimension);
    this.gap = this.point.gap();
  }

  step(): void {
    const { program, point, newton, control, misfit, h, e, Δy } = this;
    const { f, z, y, uPlus, uMinus, sPlus, sMinus } = point;
    const { weights: w, diagonal, rightSide } = newton;
    // With nothing left to gain it stands still, which the driver reports as a stall.
    const spent = !(this.gap > LEAST_GAP * Math.max(this.objective, program.floor));
    if (spent || control.failures >= 2) return;

    const t = (control.σ * this.gap) / point.pairs;
    for (let i = 0; i < y.length; i++) {
      w[i] = 1 / (uPlus[i] / sPlus[i] + uMinus[i] / sMinus[i]);
      e[i] = misfit[i] - t / sPlus[i] + t / sMinus[i];
      Δy[i] = y[i] + w[i] * e[i];
    }
    program.applyAdjoint(Δy, rightSide);
    kernels.combine(-1, rightSide, -1, h, rightSide);
    for (let j = 0; program.positive && j < f.length; j++) {
      diagonal[j] = z[j] / f[j];
      rightSide[j] += t / f[j];
    }
    const innerSteps = newton.solve(control.order, this.ω, 0.1 * this.gap);
    if (interrupted(program.domain.comm)) return;
    program.apply(newton.step, Δy);
    kernels.axpy(1, e, Δy);
    kernels.multiply(w, Δy, Δy);
    const length = point.move(newton.step, Δy, t);

    control.σ = Math.max(0.01, (1 - length) ** 3);
    control.innerSteps += innerSteps;
    control.failures = innerSteps >= MOST_INNER_STEPS ? control.failures + 1 : 0;
    if (innerSteps > SLOW_SOLVE && this.fixedOrder === undefined)
      control.order = ORDERS.find((order) => order > control.order) ?? control.order;
    this.evaluate();
    this.gap = point.gap();
  }

  assess(): Assessment {
    const { program, point, objective } = this;
    const d = this.newton.rightSide;
    program.applyAdjoint(point.y, d);
    kernels.axpy(1, this.h, d);
    kernels.axpy(-1, point.z, d);
    const estimate = this.gap + program.domain.total(kernels.weightedAbsolute(d, this.ω));
    // No objective is negative, so F itself bounds F − F* too.
    const error = objective <= program.rounding ? 0 : Math.min(estimate, objective);
    const value = ratio(error, Math.max(objective, program.floor));
    return { objective, certificate: { kind: 'residual', value } };
  }

  solution(): Float64Array {
    return this.point.f;
  }

  save(): Saved {
    return { point: this.point.save(), control: { ...this.control } };
  }

  private evaluate(): void {
    const { program, misfit, ω } = this;
    const { domain, range } = program;
    const { f } = this.point;
    program.apply(f, misfit);
    kernels.axpy(-1, program.target, misfit);
    const smooth = program.smooth?.evaluate(f, this.h) ?? 0;
    this.objective = smooth + range.total(kernels.weightedAbsolute(misfit));
    const typical = domain.total(kernels.weightedAbsolute(f)) / domain.dimension || program.scale;
    for (let j = 0; j < f.length; j++) ω[j] = Math.abs(f[j]) + typical;
  }
}
