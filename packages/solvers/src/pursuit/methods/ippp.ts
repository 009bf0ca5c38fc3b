/**
 * IPPP and FIPPP (Teixeira, 2014, Algorithms 4.1 and 4.4): a proximal step on (|x| + ε)^p and then
 * the projection, while ε falls. There is no inner solver.
 *
 * The dissertation's first ε and its stopping rule depend on the data's units; here they follow the
 * least-norm solution. Its projection does not converge on noisy data, so the exact one is used. Its
 * momentum comes after the projection and leaves the constraint; here it comes first, with restarts.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { estimateSquaredNorm } from '@proxfleet/operators/internal';
import * as z from 'zod';
import type { State } from '../../driver/iteration.js';
import { Continuation } from '../../routines/continuation.js';
import { projecting, type Beginning, type PursuitMethod } from '../method.js';
import { exponentOf } from '../penalty.js';
import type { PursuitProblem, Search } from '../problem.js';

const MAX_STAGE_STEPS = 300;

const options = z.object({
  zeta: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.2)
    .describe('The proximal step, as a share of the longest that keeps its map single-valued.'),
  stages: z.int().min(2).max(1000).default(16).describe('How many values ε takes.'),
});

type Tally = { first: number; last: number; t: number; ended: boolean };
type Saved = Record<'x' | 'previous' | 'z', SavedVector> & {
  y: Float64Array;
  tally: Tally;
  schedule: State;
};

class ProximalProjection implements Search {
  readonly interval = 10;
  x: Float64Array;
  readonly y: Float64Array;
  private previous: Float64Array;
  /** The proximal point, which has exact zeros. */
  private readonly z: Float64Array;
  private readonly ahead: Float64Array;
  private readonly difference: Float64Array;
  private readonly sums = new Float64Array(3);
  private readonly schedule: Continuation;
  private readonly tally: Tally;
  private readonly p: number;
  private readonly κ: number;

  constructor(
    private readonly problem: PursuitProblem,
    private readonly accelerated: boolean,
    { options: { zeta, stages }, start, saved: state }: Beginning<z.output<typeof options>>,
  ) {
    const { operator, ball } = problem.constraint;
    const { domain } = operator;
    const saved = state as Saved | undefined;
    this.p = exponentOf(problem.penalty) ?? 1;
    // ℓ1 has no longest step, and takes that of p = ½.
    this.κ = zeta / (this.p < 1 ? 1 - this.p : 0.5);
    this.schedule = new Continuation(stages, saved?.schedule);
    this.x = saved ? domain.restore(saved.x) : (start ?? domain.zeros());
    if (!saved) ball.project(this.x, this.x);
    this.previous = saved ? domain.restore(saved.previous) : this.x.slice();
    this.z = saved ? domain.restore(saved.z) : domain.zeros();
    this.y = Float64Array.from(saved?.y ?? ball.y);
    [this.ahead, this.difference] = [domain.zeros(), domain.zeros()];
    this.tally = saved ? { ...saved.tally } : { ...this.span(), t: 1, ended: false };
  }

  get ended(): boolean {
    return this.tally.ended;
  }

  get label(): string {
    return `ε ${this.schedule.stage + 1} of ${this.schedule.stages}`;
  }

  step(): void {
    const { x, previous: next, z, ahead, difference, sums, tally, schedule } = this;
    const { constraint, magnitudes } = this.problem;
    const { operator, ball } = constraint;
    if (tally.ended) return;
    const t = this.accelerated ? (1 + Math.sqrt(1 + 4 * tally.t ** 2)) / 2 : 1;
    const momentum = (tally.t - 1) / t;
    const ε = schedule.between(tally.first, tally.last);
    kernels.combine(1 + momentum, x, -momentum, next, ahead);
    kernels.shrinkSmoothedLp(magnitudes.width, this.p, this.κ, ε, ahead, z);
    ball.project(z, next);
    this.y.set(ball.y);
    [this.x, this.previous] = [next, x];

    // With d = x⁺ − x: ⟨ahead − x⁺, d⟩ and ‖d‖², and the square of the projection's move.
    kernels.combine(1, next, -1, x, difference);
    kernels.axpy(-1, next, ahead);
    sums[0] = kernels.dot(ahead, difference);
    sums[1] = kernels.dot(difference, difference);
    sums[2] = kernels.dot(ball.move, ball.move);
    operator.domain.complete(sums);
    tally.t = sums[0] > 0 ? 1 : t;
    if (++schedule.steps < MAX_STAGE_STEPS && sums[1] > 1e-4 * sums[2]) return;
    [tally.t, tally.ended] = [1, schedule.final];
    schedule.advance();
  }

  sparse(out: Float64Array): void {
    out.set(this.z);
  }

  save(): Saved {
    const { domain } = this.problem.constraint.operator;
    const [x, previous, z] = [this.x, this.previous, this.z].map((it) => domain.save(it));
    const tally = { ...this.tally };
    return { x, previous, z, y: this.y.slice(), tally, schedule: this.schedule.save() };
  }

  /** ε falls from the size of the first point to that of the noise in an entry. */
  private span(): Pick<Tally, 'first' | 'last'> {
    const { constraint, magnitudes } = this.problem;
    const { operator, noise } = constraint;
    const first = magnitudes.largest(this.x);
    const square = noise > 0 ? (operator.rowGram ?? estimateSquaredNorm(operator)) : 1;
    const floor = (10 * noise) / Math.sqrt(operator.range.dimension * square);
    return { first, last: Math.min(first, Math.max(1e-9 * first, floor)) };
  }
}

function method(id: string, accelerated: boolean, summary: string): PursuitMethod<typeof options> {
  return {
    ...projecting,
    id,
    summary,
    paper: 'Teixeira (2014)',
    options,
    penalties: ['lp'],
    begin: (problem, beginning) => new ProximalProjection(problem, accelerated, beginning),
  };
}

export const ippp = method(
  'ippp',
  false,
  'Alternates a proximal step on a smoothed ℓp with the projection, while the smoothing falls.',
);

export const fippp = method(
  'fippp',
  true,
  'IPPP with momentum; two products a step, for large problems and wide dynamic ranges.',
);
