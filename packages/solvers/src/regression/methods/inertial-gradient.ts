/**
 * Inertial gradient with Hessian damping (Wang and Huang, 2021): `iga` is their (18)-(19), and
 * `riga-r` their Algorithm 1, which restarts. T is the proximal gradient step, and u = f − T(f) the
 * gradient of a smooth envelope of the objective. A step takes two products with A and two with Aᵀ.
 *
 * As printed, the momentum 1 − σ/j is negative after a restart, which trips the next restart, and
 * the method diverges. Here it is clipped at zero.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { assessPoint, evaluate, pointAt, type Point } from '../assess.js';
import { shrinking } from '../gradient/proximal-rule.js';
import { StepSize } from '../gradient/step-size.js';
import {
  byProducts,
  type Beginning,
  type RegressionIteration,
  type RegressionMethod,
} from '../method.js';
import type { RegressionProblem } from '../problem.js';

const options = z.object({
  sigma: z.number().min(3).default(3.5).describe('Viscous damping: the momentum is 1 − sigma/j.'),
  tau: z.number().min(0).lt(2).default(1.5).describe('Hessian damping.'),
  step: z.number().positive().optional().describe('A fixed step size in place of 0.9/‖A‖².'),
});

type Saved = { f: SavedVector; p: SavedVector; j: number; L: number };

class InertialGradient implements RegressionIteration {
  readonly interval = 5;
  readonly patience = 5000;
  readonly monotone = false;
  private readonly f: Point;
  private readonly p: Point;
  private readonly u: Float64Array;
  private readonly spare: Float64Array;
  private readonly size: StepSize;
  private readonly settings: z.output<typeof options>;
  private readonly domainSums = new Float64Array(2);
  private readonly rangeSums = new Float64Array(2);
  private j: number;

  constructor(
    private problem: RegressionProblem,
    beginning: Beginning<z.output<typeof options>>,
    private readonly restarts: boolean,
  ) {
    const { domain } = problem.operator;
    const saved = beginning.saved as Saved | undefined;
    this.settings = beginning.options;
    this.size = new StepSize(problem, { share: 0.9, fixed: this.settings.step }, saved?.L);
    this.f = evaluate(problem, pointAt(problem, saved ? domain.restore(saved.f) : beginning.start));
    this.p = pointAt(problem, saved ? domain.restore(saved.p) : this.f.x.slice());
    [this.u, this.spare, this.j] = [domain.zeros(), domain.zeros(), saved?.j ?? 1];
    this.envelopeGradient();
  }

  step(): void {
    const { f, p, u, spare: move, domainSums, rangeSums } = this;
    const { operator, target } = this.problem;
    const { sigma, tau } = this.settings;
    move.set(f.x);
    this.T(evaluate(this.problem, p), f.x);
    kernels.combine(1, f.x, -1, move, move);
    kernels.axpy(-1, f.x, p.x);
    domainSums[0] = kernels.dot(p.x, move);
    domainSums[1] = kernels.dot(p.x, p.x);
    operator.apply(f.x, f.r, domainSums);
    kernels.axpy(-1, target, f.r);
    kernels.axpy(-1, f.r, p.r);
    rangeSums[0] = kernels.dot(f.r, f.r);
    rangeSums[1] = kernels.dot(p.r, p.r);
    operator.applyAdjoint(f.r, f.g, rangeSums);
    f.squares = rangeSums[0];

    const tooLong = this.size.check(domainSums[1], rangeSums[1], f.squares);
    const j = tooLong || (this.restarts && domainSums[0] > 0) ? 1 : this.j;
    kernels.combine(1, f.x, Math.max(0, 1 - sigma / j), move, p.x);
    kernels.axpy(tau - tau / j, u, p.x);
    this.envelopeGradient();
    kernels.axpy(-tau, u, p.x);
    this.j = j + 1;
  }

  assess(): Assessment {
    return assessPoint(this.problem, this.f);
  }

  solution(): Float64Array {
    return this.f.x;
  }

  save(): Saved {
    const { domain } = this.problem.operator;
    return { f: domain.save(this.f.x), p: domain.save(this.p.x), j: this.j, L: this.size.L };
  }

  retune(lambda: number): void {
    [this.problem, this.j] = [{ ...this.problem, lambda }, 1];
    this.p.x.set(this.f.x);
    this.envelopeGradient();
  }

  private T({ x, g }: Point, out: Float64Array): void {
    kernels.combine(1, x, -this.size.value, g, out);
    shrinking.map(this.problem, out, x, this.size.value);
  }

  private envelopeGradient(): void {
    this.T(this.f, this.u);
    kernels.combine(1, this.f.x, -1, this.u, this.u);
  }
}

function inertial(
  id: string,
  summary: string,
  restarts: boolean,
): RegressionMethod<typeof options> {
  return {
    ...byProducts,
    id,
    summary,
    paper: 'Wang and Huang (2021), inertial gradient with Hessian damping',
    partitions: {
      columns: 'two allreduces of a vector of rows; one small allgather every five steps',
      rows: 'two allreduces of a vector of columns',
    },
    options,
    penalties: ['l1', 'elastic-net'],
    begin: (problem, beginning) => new InertialGradient(problem, beginning, restarts),
  };
}

export const iga = inertial('iga', 'Inertial proximal gradient with Hessian damping.', false);
export const rigaR = inertial(
  'riga-r',
  'Inertial proximal gradient with Hessian damping and restarts.',
  true,
);
