/**
 * ℓp-regularised least squares (Pant, Lu and Antoniou, 2014, Table I): a few conjugate gradient steps
 * at each of a run of smoothed penalties, from a convex one down to the stated p.
 *
 * The paper's constants hold only for ‖A‖ = 1 and entries near 1, so they are applied in those units.
 * Each stage restarts its direction, the step is guarded, and further stages serve a small λ. The
 * paper's answer is smoothed and has no zeros; proximal steps then make it stationary for Σ|x|^p itself.
 */
import * as z from 'zod';
import type { Assessment, State } from '../../driver/iteration.js';
import { assessPoint } from '../assess.js';
import { Accelerated } from '../gradient/accelerated.js';
import { shrinking, thresholding } from '../gradient/proximal-rule.js';
import {
  byProducts,
  needsReal,
  type Beginning,
  type RegressionIteration,
  type RegressionMethod,
} from '../method.js';
import { strongestCorrelation, type RegressionProblem } from '../problem.js';
import { isNear } from '../lasso-first.js';
import { LpDescent, type LpDescentState } from '../smoothing/lp-descent.js';
import { LpSchedule } from '../smoothing/lp-schedule.js';

const options = z.object({
  stages: z.int().min(2).max(10000).default(80).describe('Stages over which p and ε fall.'),
  epsilon: z
    .number()
    .min(1e-16)
    .max(1)
    .optional()
    .describe('The last smoothing width, as a share of ‖Aᵀb‖∞/‖A‖². Default: by λ, at most 0.01.'),
});

type Saved = { schedule: State; smoothed?: LpDescentState; exact?: State };

class LpRls implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  readonly monotone = false;
  private schedule: LpSchedule;
  private phase: LpDescent | Accelerated;
  private readonly settings: z.output<typeof options>;

  constructor(
    private problem: RegressionProblem,
    beginning: Beginning<z.output<typeof options>>,
  ) {
    const saved = beginning.saved as Saved | undefined;
    const { start } = beginning;
    this.settings = beginning.options;
    this.schedule = new LpSchedule(problem, this.settings, saved?.schedule);
    // The stages would forget a start, and would take a thousand steps to find that zero is the answer.
    const zero = problem.penalty.type === 'l1' ? problem.lambda : 0;
    const warm = start !== undefined && problem.operator.domain.norm(start) > 0;
    const skip = saved ? saved.exact : warm || strongestCorrelation(problem) <= zero;
    if (skip) this.schedule.continuation.finish();
    this.phase = this.schedule.continuation.final
      ? this.exact({ start, saved: saved?.exact })
      : new LpDescent(problem, { saved: saved?.smoothed });
  }

  step(): void {
    const { phase, schedule } = this;
    if (phase instanceof Accelerated) return phase.step();
    phase.step(schedule.term);
    if (schedule.count()) phase.squaresBefore = 0;
    if (schedule.continuation.final) this.settle();
  }

  assess(): Assessment {
    const { phase, problem, schedule } = this;
    if (phase instanceof Accelerated) return phase.assess();
    return schedule.continuation.mark(assessPoint(problem, phase.point));
  }

  solution(): Float64Array {
    return this.phase instanceof Accelerated ? this.phase.solution() : this.phase.point.x;
  }

  save(): Saved {
    const { phase } = this;
    const schedule = this.schedule.continuation.save();
    return phase instanceof Accelerated
      ? { schedule, exact: phase.save() }
      : { schedule, smoothed: phase.save() };
  }

  settle(): void {
    this.schedule.continuation.finish();
    if (this.phase instanceof LpDescent) this.phase = this.exact({ start: this.phase.point.x });
  }

  /** A small change of λ, as on a path, keeps its basin. For p < 1, a large one runs the stages again. */
  retune(lambda: number): void {
    const near = this.problem.penalty.type === 'l1' || isNear(lambda, this.problem.lambda);
    this.problem = { ...this.problem, lambda };
    if (near && this.phase instanceof Accelerated) return this.phase.retune(lambda);
    this.schedule = new LpSchedule(this.problem, this.settings);
    this.phase = new LpDescent(this.problem, {});
  }

  private exact(from: { start?: Float64Array; saved?: State }): Accelerated {
    const rule = this.problem.penalty.type === 'lp' ? thresholding : shrinking;
    return new Accelerated(this.problem, rule, {}, from);
  }
}

export const lpRls: RegressionMethod<typeof options> = {
  ...byProducts,
  id: 'lp-rls',
  summary: 'ℓp by conjugate gradients on smoothed penalties, with continuation in p.',
  paper: 'Pant, Lu and Antoniou (2014), ℓp-regularised least squares',
  partitions: {
    columns: 'one allreduce of a vector of rows, and two small ones',
    rows: 'one allreduce of a vector of columns, and a small one',
  },
  serial: 'Vector updates on the replicated side; by rows, a power of every entry too.',
  options,
  penalties: ['l1', 'lp'],
  refuses: (traits) =>
    traits.positive ? 'takes no constraint such as positive' : needsReal(traits),
  begin: (problem, beginning) => new LpRls(problem, beginning),
};
