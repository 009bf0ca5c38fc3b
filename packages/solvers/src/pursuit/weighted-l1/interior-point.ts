/**
 * Minimises Σ w_j|x_j| over the constraint by Mehrotra's predictor and corrector (1992) on cones:
 * (t_j, x_j) for each entry, with dual (w_j, −(Aᵀy)_j), and (δ, b − Ax) with dual (τ, −y). It takes
 * some twenty steps whatever the sparsity and the scaling, and each factors A·D·Aᵀ.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { State } from '../../driver/iteration.js';
import { ConjugateGradient } from '../../routines/conjugate-gradient.js';
import { GramSystem } from '../../routines/gram-system.js';
import type { Pair, PursuitProblem } from '../problem.js';
import { Cones } from './cones.js';

/** A weight of zero would leave the dual no interior. */
const LEAST_WEIGHT = 1e-7;
const MAX_STEPS = 80;

type Saved = Record<'heads' | 'tails', SavedVector> &
  Record<'y' | 'ballPrimal' | 'ballDual', Float64Array> & { steps: number };

export class InteriorPoint implements Pair {
  /** The iterate, without the entries whose dual slack says that they are zero. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  ended = false;
  private steps = 0;
  private readonly entries: Cones;
  private readonly ball: Cones;
  private readonly gram: GramSystem;
  private readonly solver: ConjugateGradient;
  private readonly width: number;
  private readonly spare: Float64Array;
  private readonly right: Float64Array;
  private readonly dy: Float64Array;

  /** `from` is the size of the solution's largest entries, or a saved state. */
  constructor(
    private readonly problem: PursuitProblem,
    weights: Float64Array,
    from: number | State,
  ) {
    const { operator, noise } = problem.constraint;
    const { domain, range } = operator;
    this.width = problem.magnitudes.width;
    const entries = (this.entries = new Cones(domain.map.size, 1 + this.width));
    const ball = (this.ball = new Cones(Number(noise > 0), 1 + range.length));
    [this.x, this.spare] = [domain.zeros(), domain.zeros()];
    [this.y, this.right, this.dy] = [range.zeros(), range.zeros(), range.zeros()];
    [this.gram, this.solver] = [new GramSystem(operator), new ConjugateGradient(range)];
    weights.forEach((w, j) => (entries.s[j * entries.size] = Math.max(w, LEAST_WEIGHT)));
    if (typeof from === 'number') {
      for (let j = 0; j < entries.count; j++) entries.u[j * entries.size] = from;
      if (noise > 0) [ball.u[0], ball.s[0]] = [noise, from / noise];
    } else {
      this.restore(from as Saved);
    }
  }

  step(): void {
    if (this.ended) return;
    const { entries, ball } = this;
    const { domain } = this.problem.constraint.operator;
    const gap = domain.total(entries.rescale()) + ball.rescale();
    const objective = domain.total(this.weightedNorm());
    this.ended = !(gap > 1e-13 * objective) || ++this.steps > MAX_STEPS;
    if (this.ended) return;
    this.weigh();
    const predicted = Math.min(1, this.findStep());
    const μ = ((1 - predicted) ** 3 * gap) / (domain.dimension + ball.count);
    const length = Math.min(1, 0.99 * this.findStep(μ));
    this.ended = !(length > 1e-3);
    if (this.ended) return;
    entries.advance(length);
    ball.advance(length);
    kernels.axpy(length, this.dy, this.y);
    this.findPoint();
  }

  save(): Saved {
    const { entries, ball, spare, width, steps } = this;
    const { domain } = this.problem.constraint.operator;
    const heads = spare.map((_, i) => entries.u[Math.floor(i / width) * entries.size]);
    return {
      heads: domain.save(heads),
      tails: domain.save(this.tailsOf(entries.u)),
      y: this.y.slice(),
      ballPrimal: ball.u.slice(),
      ballDual: ball.s.slice(),
      steps,
    };
  }

  private restore(saved: Saved): void {
    const { entries, ball, width } = this;
    const { domain } = this.problem.constraint.operator;
    const [heads, tails] = [domain.restore(saved.heads), domain.restore(saved.tails)];
    heads.forEach((head, i) => (entries.u[Math.floor(i / width) * entries.size] = head));
    tails.forEach((tail, i) => (entries.u[this.placeOf(i)] = tail));
    this.y.set(saved.y);
    this.setDualTails(this.y, entries.s);
    ball.u.set(saved.ballPrimal);
    ball.s.set(saved.ballDual);
    this.steps = saved.steps;
    this.findPoint();
  }

  /** D is the x block of each entry's W², η²·(I + 2·w·wᵀ). */
  private weigh(): void {
    const { w, η } = this.entries;
    if (this.width === 1)
      return this.gram.weigh(η.map((size, j) => size ** 2 * (1 + 2 * w[2 * j + 1] ** 2)));
    this.gram.weigh((v, out) => {
      for (let j = 0; j < η.length; j++) {
        const along = 2 * (w[3 * j + 1] * v[2 * j] + w[3 * j + 2] * v[2 * j + 1]);
        out[2 * j] = η[j] ** 2 * (v[2 * j] + along * w[3 * j + 1]);
        out[2 * j + 1] = η[j] ** 2 * (v[2 * j + 1] + along * w[3 * j + 2]);
      }
    });
  }

  /** Solves A·(x + dx) + r + dr = b for dy, with dτ such that δ stays, and gives the longest step. */
  private findStep(μ?: number): number {
    const { entries, ball, right, dy } = this;
    const { operator, target } = this.problem.constraint;
    entries.aim(μ);
    ball.aim(μ);
    kernels.combine(1, entries.u, 1, entries.du, entries.ds);
    operator.apply(this.tailsOf(entries.ds), right);
    kernels.combine(1, target, -1, right, right);

    const [shift, head, tail] = [(ball.η[0] ?? 0) ** 2, ball.w[0], ball.w.subarray(1)];
    const corner = 2 * head ** 2 - 1;
    const { apply, precondition } = this.gram.factored(shift);
    const system = { apply, precondition };
    if (ball.count > 0) {
      for (let i = 0; i < right.length; i++)
        right[i] -= ball.u[i + 1] + ball.du[i + 1] - (2 * head * tail[i] * ball.du[0]) / corner;
      system.apply = (v, out) => {
        apply(v, out);
        kernels.axpy((-2 * shift * kernels.dot(tail, v)) / corner, tail, out);
      };
    }
    const rounding = 1e-14 * operator.range.norm(target);
    const enough = (residual: number, first: number) => residual <= rounding + 1e-12 * first;
    this.solver.solve(system, right, dy.fill(0), { maxSteps: 10, fromZero: true, enough });

    this.setDualTails(dy, entries.ds.fill(0));
    if (ball.count > 0) {
      ball.ds[0] = (ball.du[0] / shift + 2 * head * kernels.dot(tail, dy)) / corner;
      kernels.combine(-1, dy, 0, dy, ball.ds.subarray(1));
    }
    return Math.min(operator.domain.total(entries.respond() || 0, 'min'), ball.respond());
  }

  private findPoint(): void {
    const { x, width } = this;
    const { u, s, size } = this.entries;
    const { magnitudes } = this.problem;
    x.set(this.tailsOf(u));
    const largest = magnitudes.largest(x);
    const pulls = magnitudes.of(this.tailsOf(s));
    pulls.forEach((pull, j) => {
      const slack = 1 - pull / s[j * size];
      if (u[j * size] < 0.01 * slack * largest) x.fill(0, j * width, (j + 1) * width);
    });
  }

  private weightedNorm(): number {
    const { u, s, size } = this.entries;
    let sum = 0;
    for (let at = 0; at < u.length; at += size) sum += u[at] * s[at];
    return sum;
  }

  private setDualTails(y: Float64Array, out: Float64Array): void {
    this.problem.constraint.operator.applyAdjoint(y, this.spare);
    this.spare.forEach((value, i) => (out[this.placeOf(i)] = -value));
  }

  /** As a vector of the domain, until the next call. */
  private tailsOf(cones: Float64Array): Float64Array {
    for (let i = 0; i < this.spare.length; i++) this.spare[i] = cones[this.placeOf(i)];
    return this.spare;
  }

  private placeOf(i: number): number {
    return i + 1 + Math.floor(i / this.width);
  }
}
