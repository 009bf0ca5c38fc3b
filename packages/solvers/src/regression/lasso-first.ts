import type { Assessment, State } from '../driver/iteration.js';
import { Monitor } from '../driver/monitor.js';
import { Continuation } from '../routines/continuation.js';
import { largestLambda } from './lambda-scale.js';
import type { Begin, RegressionIteration } from './method.js';
import { isConvex, type Penalty, type RegressionProblem } from './problem.js';

/** The certificate that ends an early stage. It only has to find the right basin. */
const STAGE_TOLERANCE = 1e-4;
/** For ℓp, the lasso and the stated penalty count among these. */
const LP_STAGES = 6;

type From = { start?: Float64Array; saved?: State };

/**
 * Leads a local method for a nonconvex penalty in from the lasso's solution, and for ℓp through
 * powers between 1 and p. From zero such a method picks columns greedily, and loses signals that the
 * lasso finds. A caller's start, and a small change of λ as on a path, keep their own basin.
 */
export class LassoFirst implements RegressionIteration {
  readonly interval: number;
  readonly patience: number;
  readonly monotone: boolean;
  private continuation: Continuation;
  private monitor: Monitor;
  private inner: RegressionIteration;

  constructor(
    private problem: RegressionProblem,
    private readonly begins: { lasso: Begin; concave: Begin },
    { start, saved }: From,
  ) {
    this.continuation = new Continuation(
      stagesOf(problem),
      saved?.continuation as State | undefined,
    );
    if (!saved && start && problem.operator.domain.norm(start) > 0) this.continuation.finish();
    this.inner = this.open({ start, saved: saved?.inner as State | undefined });
    ({ interval: this.interval, patience: this.patience, monotone: this.monotone } = this.inner);
    this.monitor = new Monitor(STAGE_TOLERANCE, this.patience);
  }

  step(): void {
    this.inner.step();
    this.continuation.steps++;
  }

  assess(): Assessment {
    for (const { continuation } = this; ; this.reopen()) {
      const assessment = this.inner.assess();
      if (continuation.final || !this.monitor.judge(assessment, continuation.steps))
        return continuation.mark(assessment);
      continuation.advance();
    }
  }

  solution(): Float64Array {
    return this.inner.solution();
  }

  save(): State {
    return { continuation: this.continuation.save(), inner: this.inner.save() };
  }

  settle(): void {
    if (this.continuation.final) return;
    this.continuation.finish();
    this.reopen();
  }

  retune(lambda: number): void {
    const near = isConvex(this.problem.penalty) || isNear(lambda, this.problem.lambda);
    this.problem = { ...this.problem, lambda };
    if (near && this.continuation.final) return this.inner.retune(lambda);
    this.continuation = new Continuation(stagesOf(this.problem));
    this.reopen();
  }

  private reopen(): void {
    this.inner = this.open({ start: this.solution() });
    this.monitor = new Monitor(STAGE_TOLERANCE, this.patience);
  }

  private open(from: From): RegressionIteration {
    const { problem, begins, continuation } = this;
    const { penalty } = problem;
    const begin = continuation.stage === 0 ? begins.lasso : begins.concave;
    if (continuation.stages === 1) return begin({ ...problem, penalty: { type: 'l1' } }, from);
    if (continuation.final) return begin(problem, from);
    const eased: Penalty =
      continuation.stage > 0 && penalty.type === 'lp'
        ? { type: 'lp', p: continuation.between(1, penalty.p) }
        : { type: 'l1' };
    return begin(likeProblem(problem, eased), { ...from, tolerance: STAGE_TOLERANCE });
  }
}

/** Whether a nonconvex solution for one λ is a good start for the other. */
export function isNear(lambda: number, other: number): boolean {
  return lambda < 1.5 * other && other < 1.5 * lambda;
}

function stagesOf({ penalty, lambda }: RegressionProblem): number {
  if (isConvex(penalty) || lambda === 0) return 1;
  return penalty.type === 'lp' ? LP_STAGES : 2;
}

/** The problem under another penalty, with a λ that lets about the same pull free a zero. Collective. */
function likeProblem(problem: RegressionProblem, penalty: Penalty): RegressionProblem {
  const other = { ...problem, penalty };
  if (problem.penalty.type !== 'lp') return other;
  const share = (problem.lambda / largestLambda(problem)) ** (1 / (2 - problem.penalty.p));
  const power = penalty.type === 'lp' ? 2 - penalty.p : 1;
  return share < Infinity ? { ...other, lambda: share ** power * largestLambda(other) } : other;
}
