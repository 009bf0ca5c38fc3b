/**
 * Cyclic gradient projection (Setzer, Steidl and Morgenthaler, 2011) for F(u) = ½‖Bu − f‖² over a
 * convex set, with the step lengths of fast explicit diffusion. Most are far too long on their own.
 *
 * The paper's method can cycle for ever, so a guard is added. A cycle's first step is short enough
 * to descend. A cycle that ends higher than that step did is undone back to it, and halved.
 */
import type { SavedVector, Space } from '@proxfleet/collectives/internal';
import type { Assessment, Iteration, State } from '../../driver/iteration.js';
import { defaultStride, stepLength, type CycleOptions } from './cycle.js';

/** The problem, with its current point. Any of these calls may be collective. */
export interface ProjectedLeastSquares {
  readonly u: Float64Array;
  readonly space: Space;
  /** At least ‖B‖². */
  readonly L: number;
  /** Brings the residual r = f − Bu up to date, once u has changed. */
  evaluate(): void;
  /** u ← P(u + length·Bᵀr). */
  advance(length: number): void;
  /** Twice F. */
  squares(): number;
  assess(): Assessment;
  solution(): Float64Array;
}

type Cycle = { n: number; κ: number; i: number; opening: number; afterFirst: number };
type Saved = { u: SavedVector; first: SavedVector; cycle: Cycle };

export class CyclicProjection implements Iteration {
  readonly patience = 20_000;
  readonly monotone = false;
  private cycle: Cycle;
  /** u after this cycle's first step. */
  private readonly first: Float64Array;

  constructor(
    private readonly problem: ProjectedLeastSquares,
    private readonly options: CycleOptions,
    state?: State,
  ) {
    const { space, u } = problem;
    const saved = state as Saved | undefined;
    this.first = saved ? space.restore(saved.first) : space.zeros();
    if (saved) u.set(space.restore(saved.u));
    this.cycle = saved ? { ...saved.cycle } : this.firstCycle();
    problem.evaluate();
  }

  /** F may jump inside a cycle, so points are assessed at the ends of cycles. */
  get interval(): number {
    return this.cycle.n - this.cycle.i;
  }

  step(): void {
    const { problem, cycle } = this;
    const { guard } = this.options;
    if (guard && cycle.i === 0) cycle.opening = problem.squares();
    problem.advance(stepLength(cycle.n, cycle.κ, cycle.i) / problem.L);
    problem.evaluate();
    if (guard && cycle.i === 0) {
      this.first.set(problem.u);
      cycle.afterFirst = problem.squares();
    }
    cycle.i = (cycle.i + 1) % cycle.n;
    if (!guard || cycle.i > 0) return;
    if (problem.squares() <= cycle.afterFirst + 1e-12 * cycle.opening) return;
    problem.u.set(this.first);
    problem.evaluate();
    cycle.n = Math.max(1, cycle.n >> 1);
    cycle.κ = defaultStride(cycle.n);
  }

  /** Begins again with the full cycle, from the problem's u. */
  restart(): void {
    this.cycle = this.firstCycle();
    this.problem.evaluate();
  }

  assess(): Assessment {
    return this.problem.assess();
  }

  solution(): Float64Array {
    return this.problem.solution();
  }

  save(): Saved {
    const { space, u } = this.problem;
    return { u: space.save(u), first: space.save(this.first), cycle: { ...this.cycle } };
  }

  private firstCycle(): Cycle {
    const { cycle: n, stride = defaultStride(n) } = this.options;
    return { n, κ: stride, i: 0, opening: 0, afterFirst: 0 };
  }
}
