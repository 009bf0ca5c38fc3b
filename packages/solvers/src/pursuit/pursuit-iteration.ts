import type { Assessment, Iteration, State } from '../driver/iteration.js';
import { Certifier, type Finding } from './certificate.js';
import type { Pair, PursuitProblem, Search } from './problem.js';
import { EllipsoidFit } from './fit/ellipsoid-fit.js';
import { EquationsFit } from './fit/equations-fit.js';
import type { SupportFit } from './fit/support-fit.js';
import { Finish } from './weighted-l1/finish.js';

/** A quick fit that fails is followed by this many times its cost in searching. */
const FIT_SPACING = 4;
/** A paper's search must find all but the faintest entries itself, so that its results are its own. */
const REACH = { search: 0.01, finish: 0.6 };

type Saved = { search: State; finishing: boolean; handedOver: boolean; shortfall?: string };

/**
 * What all the methods share. The method's search looks for the support, and a fit on that support
 * is tried from time to time. If the search ends with no certified point, `Finish` goes on from there.
 */
export class PursuitIteration implements Iteration {
  readonly monotone = false;
  readonly patience: number;
  /** The method's own search ended short of the tolerance, and what it said of that. */
  handedOver: boolean;
  shortfall?: string;
  private search: Search;
  private readonly certifier: Certifier;
  private readonly fit: SupportFit;
  private latest?: Finding & { x: Float64Array; exact?: boolean };
  private settled = false;
  private nextFit = 0;
  private milestones = 0;

  constructor(
    private readonly problem: PursuitProblem,
    begin: (saved?: State) => Search,
    state?: State,
  ) {
    const saved = state as Saved | undefined;
    this.search = saved?.finishing ? new Finish(problem, {}, saved.search) : begin(saved?.search);
    [this.handedOver, this.shortfall] = [saved?.handedOver ?? false, saved?.shortfall];
    this.certifier = new Certifier(problem);
    this.fit =
      problem.constraint.noise > 0
        ? new EllipsoidFit(problem)
        : new EquationsFit(problem, this.certifier);
    this.patience = problem.constraint.operator.factorable ? 5000 : 20000;
  }

  get interval(): number {
    return this.search.ended ? 1 : this.search.interval;
  }

  step(): void {
    const { search } = this;
    if (search.ended && this.latest) {
      [this.handedOver, this.shortfall] = [true, search.shortfall];
      this.search = new Finish(this.problem, search);
      this.milestones = 0;
    }
    this.search.step();
    this.latest = undefined;
  }

  assess(): Assessment {
    const { search, problem } = this;
    const { objective, certificate, violation, exact } = (this.latest ??= this.findBest());
    // Stationary points lie all along the way, and the search is what finds a good one.
    const early = !(problem.convex || search instanceof Finish || search.ended || this.settled);
    const stage = early && !exact ? { label: search.label } : undefined;
    return { objective, certificate, violation, stage };
  }

  solution(): Float64Array {
    return this.latest?.x ?? this.search.x;
  }

  save(): Saved {
    const { search, handedOver, shortfall } = this;
    const finishing = search instanceof Finish;
    return { search: search.save(), finishing, handedOver, ...(shortfall && { shortfall }) };
  }

  settle(): void {
    this.settled = true;
  }

  private findBest(): Finding & { x: Float64Array; exact?: boolean } {
    const { search, fit, problem } = this;
    const { constraint, convex, tolerance, magnitudes } = problem;
    const { operator } = constraint;
    const own = this.judge(search);
    const final = convex || search instanceof Finish;
    const reached = (search.milestones ?? 0) > this.milestones;
    const thorough = search.ended || reached || (final && own.certificate.value <= tolerance);
    const useful = final || constraint.noise === 0;
    if (!thorough && !(useful && operator.spent >= this.nextFit)) return own;

    const before = operator.spent;
    search.sparse(fit.x);
    const lead = { hint: search.y, reach: search instanceof Finish ? REACH.finish : REACH.search };
    const fitted = fit.attempt(thorough, lead) ? this.judge(fit) : undefined;
    this.nextFit = operator.spent + FIT_SPACING * (operator.spent - before);
    this.milestones = search.milestones ?? 0;
    if (!fitted) return own;
    const { value } = fitted.certificate;
    if (thorough) return value <= Math.max(tolerance, own.certificate.value) ? fitted : own;
    // A support that lacks the signal's faintest entries can be within the tolerance too.
    if (!(value <= tolerance) || (constraint.noise === 0 && fitted.violation > tolerance / 10))
      return own;
    if (final) return fitted;
    // With columns in general position, no other solution is so sparse.
    const bound = Math.min(operator.range.dimension, operator.domain.dimension) / 2;
    return magnitudes.nonzeros(fit.x) < bound ? { ...fitted, exact: true } : own;
  }

  private judge(pair: Pair): Finding & { x: Float64Array } {
    return { ...this.certifier.assess(pair), x: pair.x };
  }
}
