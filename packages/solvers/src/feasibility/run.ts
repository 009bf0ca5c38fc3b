import type { Communicator, SavedVector, Space } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  growingInterval,
  type Assessment,
  type Iteration,
  type State,
} from '../driver/iteration.js';
import { parseOptions } from '../method.js';
import { Reach } from '../routines/reach.js';
import { firstPoint } from '../routines/viscosity.js';
import type { Division } from './layout/division.js';
import { ImageStack } from './layout/image-stack.js';
import { squaredNorms } from './layout/norms.js';
import { piecesOf } from './layout/piece.js';
import type { FeasibilityMethod, Setting, Stepper } from './method.js';
import { isConvex, type FeasibilityProblem } from './problem.js';
import { ViolationGauge } from './violation.js';
import { InfeasibilityWatch } from './watch.js';

/** The most steps of an estimate of an operator's norm. */
const [ROUGH_STEPS, FINE_STEPS] = [2, 100];

export interface FeasibilityBeginning {
  method: FeasibilityMethod;
  options?: Record<string, unknown>;
  division: Division;
  /** This rank's run of the division's line. */
  run: Run;
  tolerance: number;
  /** Whole. Default: `nearest`, or zero. */
  start?: Float64Array;
  /** From `save`, on any rank count. It takes the place of `start`. */
  saved?: State;
}

function settingOf(
  problem: FeasibilityProblem,
  comm: Communicator,
  { method, division, run, start, saved }: FeasibilityBeginning,
): Setting {
  const { domain, pieces } = piecesOf(problem, division, comm, run);
  const stack = new ImageStack(domain, pieces);
  const estimate = (steps: number) => squaredNorms(stack, problem.constraints.length, steps);
  const squares = estimate(method.roughNorms ? ROUGH_STEPS : FINE_STEPS);
  const fineSquaredNorms = () => (method.roughNorms ? estimate(FINE_STEPS) : squares);
  const starts = [0];
  for (const { operator } of problem.constraints)
    starts.push(starts[starts.length - 1] + operator.rows);
  const gauge = new ViolationGauge(stack, squares, new Reach(saved?.largest as number | undefined));
  const nearest = problem.nearest && domain.part(problem.nearest);
  const x = saved ? domain.restore(saved.x as SavedVector) : domain.zeros();
  const solves = (point: Float64Array) => gauge.measure(point).violation === 0;
  const first = firstPoint(start && domain.part(start), nearest, solves);
  if (first && !saved) x.set(first);
  const inner = saved?.method as State | undefined;
  return {
    problem,
    stack,
    squaredNorms: squares,
    fineSquaredNorms,
    starts,
    gauge,
    x,
    nearest,
    saved: inner,
  };
}

/** Any feasibility method on one rank, judged by the sets themselves. */
export class FeasibilityRun implements Iteration {
  readonly patience = 5000;
  readonly monotone = false;
  readonly meritOnly: boolean;
  readonly domain: Space;
  private readonly setting: Setting;
  private readonly stepper: Stepper;
  /** Absent if the method is itself the search, or if nothing can be proved for want of convexity. */
  private readonly watch?: InfeasibilityWatch;
  /** Room for x − `nearest`. */
  private readonly away?: Float64Array;
  private readonly first: number;
  private readonly tolerance: number;
  private steps: number;

  /** Collective. */
  constructor(problem: FeasibilityProblem, comm: Communicator, beginning: FeasibilityBeginning) {
    const { method, saved, tolerance } = beginning;
    this.setting = settingOf(problem, comm, beginning);
    this.stepper = method.begin(this.setting, parseOptions(method, beginning.options));
    if (isConvex(problem) && !this.stepper.search)
      this.watch = new InfeasibilityWatch(this.setting, tolerance, saved?.feasible === true);
    this.domain = this.setting.stack.domain;
    this.away = problem.nearest && this.domain.zeros();
    this.tolerance = tolerance;
    this.meritOnly = !problem.nearest;
    this.first = this.steps = (saved?.steps as number | undefined) ?? 0;
  }

  get interval(): number {
    return growingInterval(this.steps);
  }

  private get search() {
    return this.stepper.search ?? this.watch?.search;
  }

  step(): void {
    this.stepper.step(this.steps++);
    this.watch?.search?.step();
  }

  assess(): Assessment {
    const { gauge, nearest } = this.setting;
    const infeasible = this.search?.settled;
    const x = this.solution();
    const { violation, proximity } = gauge.measure(x);
    if (!infeasible) this.watch?.observe(violation, this.steps - this.first);
    // The search's point is not the nearest one, even if it violates less than the tolerance.
    const optimality = infeasible
      ? Number(nearest !== undefined && violation <= this.tolerance)
      : (this.stepper.optimality?.() ?? 0);
    const { away } = this;
    if (nearest && away) kernels.combine(1, x, -1, nearest, away);
    return {
      objective: away ? 0.5 * this.domain.dot(away, away) : proximity,
      certificate: { kind: 'violation', value: Math.max(violation, optimality) },
      // Near the solution a lower objective only shows a larger violation.
      violation: Math.max(violation, Math.min(optimality, 1)),
      progress: this.search?.doubt,
      infeasible,
    };
  }

  solution(): Float64Array {
    return this.search?.settled ? this.search.x : this.setting.x;
  }

  save(): State {
    return {
      x: this.domain.save(this.setting.x),
      steps: this.steps,
      largest: this.setting.gauge.reach.largest,
      feasible: this.watch?.feasible ?? false,
      method: this.stepper.save?.() ?? {},
    };
  }

  /** Collective. How far the point is from each constraint, in the job's units. */
  distances(x: Float64Array): { constraint: string; distance: number }[] {
    const { gauge, problem } = this.setting;
    const { distances } = gauge.measure(x);
    return problem.constraints.map(({ name }, k) => ({ constraint: name, distance: distances[k] }));
  }
}
