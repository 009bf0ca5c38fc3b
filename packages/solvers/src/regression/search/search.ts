import type { Assessment, State } from '../../driver/iteration.js';
import { Monitor } from '../../driver/monitor.js';
import { interrupted } from '../../driver/verdict.js';
import { largestLambda } from '../lambda-scale.js';
import type { Begin, Findings, RegressionIteration } from '../method.js';
import type { RegressionProblem } from '../problem.js';
import { Bracket, type BracketState } from './bracket.js';
import { Candidate, type Trial } from './candidate.js';
import { fitsBest, mayJump, type Goal } from './goals.js';

type Position = {
  /** The inner method's λ or radius, and the certificate that ends its trial. */
  knob: number;
  accuracy: number;
  trials: number;
  /** Trials that ended short of their accuracy. */
  failures: number;
};

const MOST_TRIALS = 100;
const MOST_FAILURES = 4;
/** λ is taken for zero below this share of its first value, and for infinite above the inverse. */
const NEGLIGIBLE = 1e-10;
/** The bracket's width at which a misfit that has not met the noise is taken to jump over it. */
const JUMP = { lambda: 1e-3, radius: 1e-7 };

/**
 * Solves one form of the problem with a method for another, by warm-started trials at different
 * values of the method's own knob. Only the stated problem's certificate ends it.
 */
export class Search implements RegressionIteration {
  readonly interval: number;
  readonly patience: number;
  readonly monotone = true;
  private readonly inner: RegressionIteration;
  private readonly onBall: boolean;
  private readonly tolerance: number;
  private readonly largest: number;
  private readonly at: Position;
  private readonly bracket: Bracket<Trial>;
  private readonly candidate: Candidate;
  private monitor: Monitor;
  private steps = 0;
  /** The candidate's assessment, once the search is over. */
  private verdict?: Assessment;
  private notes?: string[];

  constructor(
    private problem: RegressionProblem,
    private readonly goal: Goal,
    { begin, onBall }: { begin: Begin; onBall: boolean },
    { tolerance, start, saved }: { tolerance: number; start?: Float64Array; saved?: State },
  ) {
    [this.onBall, this.tolerance] = [onBall, tolerance];
    this.candidate = new Candidate(problem, goal);
    this.largest = onBall ? 0 : largestLambda(problem);
    if (start && onBall) this.candidate.take(start);
    const knob = onBall ? this.candidate.measures.norm : this.largest;
    this.at = { ...this.fresh(knob), ...(saved?.at as Position | undefined) };
    this.bracket = new Bracket(
      onBall ? 1 : -1,
      structuredClone(saved?.bracket as BracketState<Trial>),
    );
    const own = onBall ? { radius: this.at.knob } : { lambda: this.at.knob, radius: undefined };
    this.inner = begin(
      { ...problem, noise: undefined, ...own },
      { start, saved: saved?.inner as State | undefined, tolerance: 0.01 * tolerance },
    );
    ({ interval: this.interval, patience: this.patience } = this.inner);
    this.monitor = new Monitor(this.at.accuracy, this.patience);
  }

  step(): void {
    if (this.verdict) return;
    this.inner.step();
    this.steps++;
  }

  assess(): Assessment {
    while (!this.verdict) {
      const own = this.inner.assess();
      const status = own.stage ? undefined : this.monitor.judge(own, this.steps);
      if (!status || interrupted(this.problem.operator.comm)) {
        const label = `${this.onBall ? 'radius' : 'λ'} ${this.at.trials + 1} of the search`;
        return { ...own, stage: { label } };
      }
      // On the way to a bracket, a trial that only rounding has stalled is good enough.
      const harmless = this.bracket.width === 1 && own.certificate.value < 1e-4;
      if (status === 'stalled' && !harmless) this.at.failures++;
      if (status === 'diverged') this.at.failures = MOST_FAILURES;
      this.verdict = this.conclude(own);
      if (!this.verdict) this.advance();
    }
    return this.verdict;
  }

  solution(): Float64Array {
    return this.verdict ? this.candidate.point.x : this.inner.solution();
  }

  save(): State {
    return {
      at: { ...this.at },
      bracket: structuredClone(this.bracket.state),
      inner: this.inner.save(),
    };
  }

  settle(): void {
    if (this.verdict) return;
    this.inner.settle?.();
    const own = this.inner.assess();
    this.takeInner();
    this.candidate.confine();
    this.verdict = this.candidate.assess(own);
  }

  /** For a path, by a method on the ball. The last trial stands as the first of the new search. */
  retune(lambda: number): void {
    this.candidate.problem = this.problem = { ...this.problem, lambda };
    this.verdict = undefined;
    this.bracket.forget();
    Object.assign(this.at, this.fresh(this.at.knob));
    this.open();
  }

  findings(): Findings {
    const { noise } = this.problem;
    return {
      lambda: noise === undefined ? undefined : this.candidate.measures.lambda,
      notes: this.notes,
    };
  }

  private fresh(knob: number): Position {
    return { knob, accuracy: 0.1 * this.tolerance, trials: 0, failures: 0 };
  }

  private takeInner(): void {
    this.candidate.take(this.inner.solution(), this.onBall ? undefined : this.at.knob);
    // A method that has diverged leaves the last sound trial as the best there is.
    if (Number.isFinite(this.candidate.measures.misfit ** 2)) return;
    const { last } = this.bracket.state;
    if (last) this.candidate.takeTrial(last);
    else this.candidate.take(this.problem.operator.domain.zeros(), this.largest || undefined);
  }

  /** Records the trial that has ended, and gives the final assessment if the search ends with it. */
  private conclude(own: Assessment): Assessment | undefined {
    const { problem, goal, candidate, bracket, at, tolerance } = this;
    this.takeInner();
    const { measures } = candidate;
    const miss = goal.miss(problem, measures);
    const x = problem.operator.domain.save(candidate.point.x);
    bracket.add({ ...measures, knob: at.knob, miss, x });
    const { strong, weak } = bracket.state;
    let assessment = candidate.assess(own);
    const passes = () => assessment.certificate.value <= tolerance && !assessment.violation;
    if (!passes() && goal.blends(problem) && strong && weak) {
      candidate.takeBlend(strong, weak);
      assessment = candidate.assess(own);
    }
    if (passes()) return assessment;

    if (problem.noise !== undefined) {
      if (!weak && fitsBest(problem, candidate.point, Math.min(tolerance, 1e-7)))
        return { ...assessment, infeasible: true };
      const jumped = mayJump(problem) && bracket.width < JUMP[this.onBall ? 'radius' : 'lambda'];
      if (weak && (jumped || (!this.onBall && at.knob * NEGLIGIBLE > this.largest))) {
        candidate.takeTrial(weak);
        if (weak.misfit < 0.99 * problem.noise)
          this.notes = [
            'No λ that was tried gives a misfit equal to the noise; this is the largest that fits to within it.',
          ];
        return candidate.assessAsItIs(own);
      }
    }
    if (++at.trials < MOST_TRIALS && at.failures < MOST_FAILURES) return undefined;
    candidate.confine();
    return candidate.assess(own);
  }

  private advance(): void {
    const { problem, at, bracket, onBall } = this;
    const { last } = bracket.state;
    if (!last) return;
    const before = at.knob;
    at.knob = bracket.next(last, this.goal.slope(problem, last, onBall));
    if (at.knob < NEGLIGIBLE * this.largest) at.knob = 0;
    // A trial with nothing to do was too rough to tell. Close to the root, so were those before it.
    const idle = this.steps === 0 && at.trials > 1 && !mayJump(problem);
    const close = bracket.width < 1 && Math.abs(at.knob - before) <= 1e-2 * before;
    const stuck = (idle && close) || at.knob === before || bracket.width < 1e-13;
    if (idle || stuck) at.accuracy /= 10;
    if (stuck) bracket.forget();
    this.inner.retune(at.knob);
    this.open();
  }

  private open(): void {
    // A certificate compares the gradient with λ, and the gradient's rounding does not shrink with λ.
    const { knob, accuracy } = this.at;
    const rounding = knob && (1e-15 * this.largest) / knob;
    this.monitor = new Monitor(Math.max(accuracy, rounding), this.patience);
    this.steps = 0;
  }
}
