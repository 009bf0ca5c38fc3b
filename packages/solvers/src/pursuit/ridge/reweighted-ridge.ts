import type { Assessment, State } from '../../driver/iteration.js';
import { assessAfresh } from '../../regression/assess.js';
import type { Beginning, RegressionIteration } from '../../regression/method.js';
import { concaveGradient } from '../../regression/methods/concave-gradient.js';
import {
  isConvex,
  strongestCorrelation,
  type RegressionProblem,
} from '../../regression/problem.js';
import { RidgeSolver } from './ridge-solver.js';

/** A run of ridge regressions that ends near a stationary point. Any call may be collective. */
export interface RidgeSearch {
  readonly x: Float64Array;
  readonly ended: boolean;
  readonly label: string;
  step(): void;
  save(): State;
}

export type From = Pick<Beginning<unknown>, 'start' | 'saved'>;
export type BeginSearch = (
  problem: RegressionProblem,
  solver: RidgeSolver,
  from: From,
) => RidgeSearch;

/**
 * A search by reweighted ridge regressions, and then proximal gradient steps from its point. The
 * search alone gives three or four digits and leaves small entries where zeros belong.
 */
export class ReweightedRidge implements RegressionIteration {
  readonly patience = 5000;
  readonly monotone = false;
  private readonly solver: RidgeSolver;
  private readonly tolerance: number;
  private phase: { search: RidgeSearch } | { finish: RegressionIteration };

  constructor(
    private problem: RegressionProblem,
    private readonly beginSearch: BeginSearch,
    { start, saved, tolerance }: Beginning<unknown>,
  ) {
    this.solver = new RidgeSolver(problem);
    this.tolerance = tolerance;
    this.phase = saved?.finish
      ? this.finishing({ saved: saved.finish as State })
      : this.searching({ start, saved: saved?.search as State | undefined });
  }

  get interval(): number {
    return 'search' in this.phase ? 1 : this.phase.finish.interval;
  }

  step(): void {
    const { phase } = this;
    if ('finish' in phase) return phase.finish.step();
    phase.search.step();
    if (phase.search.ended) this.settle();
  }

  assess(): Assessment {
    const { phase } = this;
    if ('finish' in phase) return phase.finish.assess();
    return { ...assessAfresh(this.problem, phase.search.x), stage: { label: phase.search.label } };
  }

  solution(): Float64Array {
    return 'search' in this.phase ? this.phase.search.x : this.phase.finish.solution();
  }

  save(): State {
    const { phase } = this;
    return 'search' in phase ? { search: phase.search.save() } : { finish: phase.finish.save() };
  }

  settle(): void {
    if ('finish' in this.phase) return this.phase.finish.settle?.();
    const { finish } = (this.phase = this.finishing({ start: this.solution() }));
    // The search's point may be within the tolerance already, and must still get its zeros.
    finish.step();
    finish.settle?.();
  }

  retune(lambda: number): void {
    this.problem = { ...this.problem, lambda };
    this.phase = this.searching({ start: this.solution().slice() });
  }

  private searching(from: From): typeof this.phase {
    const { problem } = this;
    const strongest = strongestCorrelation(problem);
    if (strongest === 0 || (isConvex(problem.penalty) && problem.lambda >= strongest))
      return this.finishing({});
    if (problem.lambda === 0) return this.finishing({ start: from.start });
    return { search: this.beginSearch(problem, this.solver, from) };
  }

  private finishing(from: From): { finish: RegressionIteration } {
    const beginning = { ...from, options: {}, tolerance: this.tolerance };
    return { finish: concaveGradient.begin(this.problem, beginning) };
  }
}
