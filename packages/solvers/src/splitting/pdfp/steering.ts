import type { Communicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Passes } from './passes.js';

/** Passes between trials of the mean. */
const PERIOD = 64;
/** γ is frozen after this many changes, and the paper's proof holds from there. */
const MOST_CHANGES = 100;

export type Course = {
  γ: number;
  lowest: number;
  highest: number;
  passes: number;
  /** The pass after which γ is next reviewed. */
  next: number;
  changes: number;
};

/**
 * Two departures from the paper, which fixes γ by hand. At growing intervals γ moves towards the
 * value at which x and the multipliers have lately moved equally far. And as the iterates of a
 * piecewise linear problem circle the solution, the run restarts from their mean when that is nearer
 * to a fixed point, by the rules of Applegate et al. (2021).
 */
export class Steering {
  private readonly sum: Float64Array;
  private readonly held: Float64Array;
  /** The state at the last review of γ. */
  private readonly anchor: Float64Array;
  private count = 0;
  /** One pass's movement at the last restart, and at the last trial. */
  private atRestart = Infinity;
  private atTrial = Infinity;

  constructor(
    private readonly passes: Passes,
    private readonly comm: Communicator,
    readonly course: Course,
  ) {
    [this.held, this.anchor] = [passes.state.slice(), passes.state.slice()];
    this.sum = new Float64Array(passes.state.length);
  }

  step(): void {
    const { passes, course, sum, held } = this;
    const review = ++course.passes >= course.next;
    const trial = ++this.count % PERIOD === 0 || review;
    if (trial) held.set(passes.state);
    passes.run(course.γ);
    kernels.axpy(1, passes.state, sum);
    if (trial) this.tryMean(review);
  }

  private tryMean(review: boolean): void {
    const { passes, course, sum, held, anchor, count } = this;
    const { state } = passes;
    const latest = [...passes.distanceFrom(held), ...passes.distanceFrom(anchor)];
    held.set(state);
    kernels.combine(1 / count, sum, 0, sum, state);
    passes.run(course.γ);
    const mean = [...passes.distanceFrom(sum, 1 / count), ...passes.distanceFrom(anchor)];
    const squares = Float64Array.from([...latest, ...mean]);
    this.comm.allreduce(squares);

    const movement = ([p, d]: Float64Array) => Math.sqrt(p / course.γ + course.γ * d);
    const meanWins = movement(squares.subarray(4)) < movement(squares);
    const best = squares.subarray(meanWins ? 4 : 0);
    const gain = movement(best) / this.atRestart;
    const restart = review || gain <= 0.2 || (gain <= 0.8 && movement(best) > this.atTrial);
    if (!(restart && meanWins)) state.set(held);
    if (review) this.review(Math.sqrt(best[2]), Math.sqrt(best[3]));
    this.atTrial = movement(best);
    if (!restart) return;
    sum.fill(0);
    [this.count, this.atRestart] = [0, this.atTrial];
  }

  /** p and d are how far x and the multipliers have moved. A smaller γ speeds the multipliers. */
  private review(p: number, d: number): void {
    const { course } = this;
    this.anchor.set(this.passes.state);
    course.next = course.passes + Math.max(10, Math.floor(course.passes / 4));
    if (!(p + d > 0) || course.changes++ >= MOST_CHANGES) return;
    const factor = Math.min(Math.max(Math.sqrt(p / (course.γ * d)), 0.1), 10);
    course.γ = Math.min(Math.max(factor * course.γ, course.lowest), course.highest);
  }
}
