/**
 * QA-SCAD (Teixeira, 2014, section 2.3): ridge regressions at the quadratic that lies above SCAD and
 * touches it at the last x, while the threshold falls to the problem's.
 *
 * As printed, an entry that has reached zero never returns, which loses small coefficients. Here each
 * new threshold revives those that the gradient pulls hard enough. Tests are relative, not absolute.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { magnitude, scad, type ConcavePenalty } from '@proxfleet/prox/internal';
import * as z from 'zod';
import type { State } from '../../driver/iteration.js';
import { evaluate, pointAt, type Point } from '../../regression/assess.js';
import { byProducts, type RegressionMethod } from '../../regression/method.js';
import { strongestCorrelation, type RegressionProblem } from '../../regression/problem.js';
import { Continuation } from '../../routines/continuation.js';
import { ReweightedRidge, type From, type RidgeSearch } from '../ridge/reweighted-ridge.js';
import { DIRECT, factorable, type RidgeEffort, type RidgeSolver } from '../ridge/ridge-solver.js';

const [STAGES, MAX_STAGE_STEPS] = [5, 500];
/** In the units of x and of the ridge: below these an entry is zero, and a weight is no longer lowered. */
const NEGLIGIBLE = 1e-9;
const ITERATIVE: RidgeEffort = { preconditioner: 'diagonal', maxSteps: 100, accuracy: 1e-3 };

type Saved = { x: SavedVector; stages: number; schedule: State; objective: number };

class QuadraticScad implements RidgeSearch {
  ended = false;
  private readonly point: Point;
  private readonly schedule: Continuation;
  /** ‖Aᵀb‖∞. */
  private readonly strongest: number;
  private objective: number;

  constructor(
    private readonly problem: RegressionProblem,
    private readonly solver: RidgeSolver,
    { start, saved: state }: From,
  ) {
    const { domain } = problem.operator;
    const saved = state as Saved | undefined;
    const warm = start && domain.norm(start) > 0 ? start : undefined;
    const cold = () => problem.correlations().map((value) => value / solver.meanSquare);
    this.point = evaluate(
      problem,
      pointAt(problem, saved ? domain.restore(saved.x) : (warm ?? cold())),
    );
    this.strongest = strongestCorrelation(problem);
    const single = warm || problem.lambda >= 0.1 * this.strongest;
    this.schedule = new Continuation(saved?.stages ?? (single ? 1 : STAGES), saved?.schedule);
    this.objective = saved?.objective ?? 0;
    if (warm && !saved) this.revive();
  }

  get x(): Float64Array {
    return this.point.x;
  }

  get label(): string {
    return `threshold ${this.schedule.stage + 1} of ${this.schedule.stages}`;
  }

  step(): void {
    const { x, problem, schedule, solver } = this;
    const { domain, range } = problem.operator;
    const { term } = this;
    const active = this.weigh(term);
    const shape = { rows: range.dimension, columns: domain.dimension, complex: domain.complex };
    // Few columns are far from dependent, and conjugate gradients then cost less than a factor.
    const crowded = 2 * active > Math.min(shape.rows, shape.columns);
    solver.solve(x, crowded && factorable(shape) ? DIRECT : ITERATIVE);

    let penalty = 0;
    for (let j = 0; j < domain.map.size; j++) penalty += term.value(magnitude(x, j, domain));
    const before = this.objective;
    this.objective = 0.5 * evaluate(problem, this.point).squares + domain.total(penalty);
    const still = schedule.steps > 0 && Math.abs(before - this.objective) <= 1e-6 * this.objective;
    if (++schedule.steps < MAX_STAGE_STEPS && !still) return;
    this.ended = schedule.final;
    schedule.advance();
    if (!this.ended) this.revive();
  }

  save(): Saved {
    const { schedule, objective } = this;
    const x = this.problem.operator.domain.save(this.x);
    return { x, stages: schedule.stages, schedule: schedule.save(), objective };
  }

  private get threshold(): number {
    return this.schedule.between(0.1 * this.strongest, this.problem.lambda);
  }

  private get term(): ConcavePenalty {
    const { penalty } = this.problem;
    // SCAD tends to ℓ1 as a grows.
    return scad(this.threshold, penalty.type === 'scad' ? penalty.a : 1e30);
  }

  /** Sets the ridge to slope/|x|, drops negligible entries, and counts the rest. */
  private weigh(term: ConcavePenalty): number {
    const { x, solver } = this;
    const { domain } = this.problem.operator;
    const width = domain.complex ? 2 : 1;
    const least = (NEGLIGIBLE * this.strongest) / solver.meanSquare;
    let active = 0;
    for (let j = 0, at = 0; at < x.length; j++, at += width) {
      const t = magnitude(x, j, domain);
      const ridge = Math.max(term.slope(t) / t, NEGLIGIBLE * solver.meanSquare);
      solver.ridge.fill(t < least ? Infinity : ridge, at, at + width);
      if (t < least) x.fill(0, at, at + width);
      else active++;
    }
    return domain.total(active);
  }

  private revive(): void {
    const { threshold } = this;
    const { x, g } = this.point;
    const { domain } = this.problem.operator;
    const width = domain.complex ? 2 : 1;
    const size = threshold / this.solver.meanSquare;
    for (let j = 0, at = 0; at < x.length; j++, at += width) {
      const pull = magnitude(g, j, domain);
      if (pull <= threshold || magnitude(x, j, domain) >= size) continue;
      const entry = g.subarray(at, at + width);
      kernels.combine(-size / pull, entry, 0, entry, x.subarray(at, at + width));
    }
  }
}

export const qaScad: RegressionMethod = {
  ...byProducts,
  id: 'qa-scad',
  summary: 'SCAD by reweighted ridge regressions, while its threshold falls.',
  paper: 'Teixeira (2014)',
  partitions: {
    columns:
      'one allreduce of the Gram matrix of the rows; once few entries are left, or past 4,096 rows, a vector of rows for each inner step',
    rows: 'one allreduce of a vector of columns for each inner step',
  },
  serial: 'The Cholesky factor, which every rank repeats.',
  options: z.object({}),
  penalties: ['l1', 'scad'],
  refuses: ({ positive }) => (positive ? 'does not take positive' : undefined),
  begin: (problem, beginning) =>
    new ReweightedRidge(problem, (...parts) => new QuadraticScad(...parts), beginning),
};
