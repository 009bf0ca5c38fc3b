/**
 * ℓp-RLS with λ found by bisection from the noise (Pant, Lu and Antoniou, 2014, Table II). The job's
 * `noise` is the norm of m errors of size σ, and each trial is a whole `lp-rls` solve from zero.
 *
 * The printed bracket, [0, 0.005], did not hold the answer on the paper's own problems; this one is
 * geometric, follows σ, and moves if it misses. The printed target mσ² is too large, as fitting k
 * entries absorbs about kσ², so the misfit ends a little below the noise.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import type * as z from 'zod';
import type { Assessment, State } from '../../driver/iteration.js';
import { Monitor } from '../../driver/monitor.js';
import { interrupted } from '../../driver/verdict.js';
import { assessPoint, evaluate, pointAt, type Point } from '../assess.js';
import type { Beginning, Findings, RegressionIteration, RegressionMethod } from '../method.js';
import type { RegressionProblem } from '../problem.js';
import { fitsBest } from '../search/goals.js';
import { normalisedUnits } from '../smoothing/lp-schedule.js';
import { lpRls } from './lp-rls.js';

/** The bracket's ends as multiples of the default λ, and the ratio at which it is narrow enough. */
const [LOW, HIGH, NARROW] = [0.1, 1000, 1.2];
const MOST_MOVES = 3;

type Position = {
  low: number;
  high: number;
  /** The times that the bracket has moved down. */
  moves: number;
  solves: number;
  /** The last solution that fitted, which is the one at `low`. */
  kept?: SavedVector;
};

class Bisection implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  readonly monotone = true;
  private readonly at: Position;
  private readonly point: Point;
  private readonly noise: number;
  /** σ in the units of x. */
  private readonly level: number;
  private readonly epsilon: number;
  private trial: { inner: RegressionIteration; monitor: Monitor; steps: number };
  private answer?: { assessment: Assessment; lambda: number };

  constructor(
    private readonly problem: RegressionProblem,
    private readonly beginning: Beginning<z.output<typeof lpRls.options>>,
  ) {
    const units = normalisedUnits(problem);
    this.noise = problem.noise ?? 0;
    const σ = this.noise / Math.sqrt(problem.operator.range.dimension) / units.target;
    [this.level, this.epsilon] = [σ * units.x, beginning.options.epsilon ?? Math.min(1, σ)];
    const λ = 10 * σ ** (2 - units.p) * units.lambda();
    const saved = beginning.saved?.at as Position | undefined;
    this.at = { low: LOW * λ, high: HIGH * λ, moves: 0, solves: 0, ...saved };
    this.point = pointAt(problem);
    this.trial = this.open(beginning.saved?.inner as State | undefined);
  }

  private get lambda(): number {
    return Math.sqrt(this.at.low) * Math.sqrt(this.at.high);
  }

  step(): void {
    if (this.answer) return;
    this.trial.inner.step();
    this.trial.steps++;
  }

  assess(): Assessment {
    while (!this.answer) {
      const { inner, monitor, steps } = this.trial;
      const own = inner.assess();
      if (own.stage || !monitor.judge(own, steps) || interrupted(this.problem.operator.comm))
        return { ...own, stage: { label: `solve ${this.at.solves + 1} of the bisection` } };
      this.halve();
    }
    return this.answer.assessment;
  }

  solution(): Float64Array {
    return this.answer ? this.point.x : this.trial.inner.solution();
  }

  save(): State {
    return { at: { ...this.at }, inner: this.trial.inner.save() };
  }

  settle(): void {
    if (!this.answer) this.finish(this.lambda);
  }

  retune(): void {
    throw new ProxfleetError('internal', 'lp-rls-bisect chooses its own λ.');
  }

  findings(): Findings {
    return { lambda: this.answer?.lambda };
  }

  private halve(): void {
    const { at, point, problem, lambda, level } = this;
    const { domain, range } = problem.operator;
    point.x.set(this.trial.inner.solution());
    const k = domain.total(
      point.x.reduce((count, x) => count + Number(Math.abs(x) > 3 * level), 0),
    );
    const target = (Math.max(range.dimension - k, 1) / range.dimension) * this.noise ** 2;
    const fits = evaluate(problem, point).squares < target;
    const next = {
      ...at,
      solves: at.solves + 1,
      ...(fits ? { low: lambda, kept: domain.save(point.x) } : { high: lambda }),
    };
    if (next.high <= NARROW * next.low) {
      if (next.kept || next.moves === MOST_MOVES) return this.finish(lambda, next);
      Object.assign(next, { high: next.low, low: (next.low * LOW) / HIGH, moves: next.moves + 1 });
    }
    Object.assign(at, next);
    this.trial = this.open();
  }

  /** The answer is the solution that was kept, or else the last. One that misses the noise cannot pass. */
  private finish(lambda: number, { kept, low } = this.at): void {
    const { point, problem } = this;
    point.x.set(kept ? problem.operator.domain.restore(kept) : this.trial.inner.solution());
    if (kept) lambda = low;
    const { objective, certificate } = assessPoint(
      { ...problem, lambda },
      evaluate(problem, point),
    );
    const value = Math.max(certificate.value, Math.sqrt(point.squares) / this.noise - 1);
    const infeasible = !kept && fitsBest(problem, point, 1e-6);
    const assessment = { objective, certificate: { ...certificate, value }, infeasible };
    this.answer = { assessment, lambda };
  }

  private open(saved?: State) {
    const { tolerance, options } = this.beginning;
    const from = { options: { ...options, epsilon: this.epsilon }, tolerance, saved };
    const inner = lpRls.begin({ ...this.problem, lambda: this.lambda }, from);
    return { inner, monitor: new Monitor(tolerance, inner.patience), steps: 0 };
  }
}

export const lpRlsBisect: RegressionMethod<typeof lpRls.options> = {
  ...lpRls,
  id: 'lp-rls-bisect',
  summary: 'lp-rls with λ found from the noise, by six solves from zero.',
  form: 'noise',
  refuses: (traits) =>
    traits.form === 'noise' ? lpRls.refuses(traits) : 'finds λ itself, and needs noise',
  begin: (problem, beginning) => new Bisection(problem, beginning),
};
