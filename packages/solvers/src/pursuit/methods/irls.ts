/**
 * IRLS and CG-IRLS (Fornasier, Peter, Rauhut and Worm, 2016, Algorithms 3 and 4): x = D·Aᵀθ is the
 * feasible point of least weighted ℓ2 norm, with D = (|x|² + ε²)^(1 − p/2) from the last x, and ε
 * follows the (K + 1)-th largest magnitude down.
 *
 * The paper's tests on ε and on CG depend on the data's units; here D is in units of the first
 * point, and CG ends at a share of its first residual. The paper has no noise; here it shifts A·D·Aᵀ.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { BallMultiplier, type ShiftedSolve } from '../../routines/ball-multiplier.js';
import { ConjugateGradient } from '../../routines/conjugate-gradient.js';
import { GramSystem } from '../../routines/gram-system.js';
import { MAX_FACTORED } from '../../routines/row-operator.js';
import { hardThresholding } from '../hard-thresholding.js';
import { directOptions, iterativeOptions, type IrlsOptions } from '../irls-options.js';
import type { Beginning, PursuitMethod } from '../method.js';
import { exponentOf } from '../penalty.js';
import type { PursuitProblem, Search } from '../problem.js';

const MAX_STEPS = 300;
const TAIL_ROOM = 100;
const INEXACT = { rounds: 2, slack: 0.1 };
const DIRECT = { rounds: 10, slack: 1e-3 };

/** ε is zero until there is a point to take it from. */
type Tally = { ε: number; unit: number; steps: number; ended: boolean };
type Saved = { x: SavedVector; θ: Float64Array; shift: number; tally: Tally };

class Irls implements Search {
  readonly interval = 1;
  x: Float64Array;
  private spare: Float64Array;
  private readonly D: Float64Array;
  private readonly gram: GramSystem;
  private readonly solver: ConjugateGradient;
  private readonly multiplier: BallMultiplier;
  private readonly options: IrlsOptions;
  private readonly K: number;
  private readonly tally: Tally;

  constructor(
    private readonly problem: PursuitProblem,
    { options, start, saved: state }: Beginning<IrlsOptions>,
  ) {
    const { operator, noise, rowSquare } = problem.constraint;
    const { domain, range } = operator;
    const saved = state as Saved | undefined;
    this.options = options;
    this.K = options.sparsity ?? Math.floor(Math.min(range.dimension, domain.dimension) / 2);
    this.tally = { ε: 0, unit: 0, steps: 0, ended: false, ...saved?.tally };
    this.x = saved ? domain.restore(saved.x) : (start ?? domain.zeros());
    [this.spare, this.D] = [domain.zeros(), domain.zeros().fill(1)];
    [this.gram, this.solver] = [new GramSystem(operator), new ConjugateGradient(range)];
    this.multiplier = new BallMultiplier(range.length, noise, rowSquare);
    if (saved) {
      this.multiplier.y.set(saved.θ);
      this.multiplier.shift = saved.shift;
    } else if (start || options.ihtSteps > 0) {
      // A thresholded point has no (K + 1)-th magnitude, so ε comes from the step after it.
      this.lowerSmoothing(hardThresholding(problem, this.K, options.ihtSteps, this.x));
    }
  }

  get y(): Float64Array {
    return this.multiplier.y;
  }

  get ended(): boolean {
    return this.tally.ended;
  }

  get label(): string {
    return `reweighting ${this.tally.steps + 1}`;
  }

  get shortfall(): string | undefined {
    const { ε, unit } = this.tally;
    if (ε <= 1e-6 * unit) return undefined;
    const level = `ε stayed at ${ε.toPrecision(3)}, so that point solves only a smoothed problem`;
    return `${level}; a larger sparsity than ${this.K} or a smaller beta may let it fall.`;
  }

  step(): void {
    const { x, spare: next, D, tally } = this;
    const { constraint, penalty, magnitudes } = this.problem;
    const { operator, target } = constraint;
    if (tally.ended) return;
    const power = 1 - (exponentOf(penalty) ?? 1) / 2;
    if (tally.ε > 0) kernels.smoothedPowers(magnitudes.width, power, tally.ε, tally.unit, x, D);
    this.gram.weigh(D);
    this.multiplier.find(this.solve, target, this.options.eta ? INEXACT : DIRECT);
    tally.ended = this.lost;
    if (this.lost) return;
    operator.applyAdjoint(this.y, next);
    kernels.multiply(D, next, next);
    [this.x, this.spare] = [next, x];
    this.lowerSmoothing(next);

    kernels.axpy(-1, next, x);
    // A move that is small beside ε shows that the smoothed problem is solved and ε will stay.
    const still = Math.max(1e-10 * operator.domain.norm(next), 1e-3 * tally.ε);
    tally.ended = ++tally.steps >= MAX_STEPS || operator.domain.norm(x) <= still;
  }

  sparse(out: Float64Array): void {
    const level = (2 * this.tally.ε) / this.options.beta;
    this.problem.magnitudes.keepAbove(level, this.x, out);
  }

  save(): Saved {
    const x = this.problem.constraint.operator.domain.save(this.x);
    return { x, θ: this.y.slice(), shift: this.multiplier.shift, tally: { ...this.tally } };
  }

  private readonly solve: ShiftedSolve = (shift, b, θ) => {
    const { operator, columnSquare } = this.problem.constraint;
    const { range } = operator;
    const { eta, cap = range.length } = this.options;
    const size = range.norm(b);
    // An error far above the entries that set ε would pass for signal in the next weights.
    const tail = this.tally.ε * Math.sqrt(this.K * columnSquare);
    const ceiling = Math.min(size, TAIL_ROOM * tail || Infinity);
    const enough = (residual: number, first: number) =>
      residual <= Math.max((eta ?? 1e-8) * Math.min(first, ceiling), 1e-14 * size);
    if (eta) this.solver.solve(this.gram.byProducts(shift), b, θ, { maxSteps: cap, enough });
    else this.solver.solve(this.gram.factored(shift), b, θ, { maxSteps: 5, enough });
  };

  /** The last solve left more of b than zero would, and D made from its x would only be worse. */
  private get lost(): boolean {
    const { operator, target } = this.problem.constraint;
    return !(operator.range.norm(this.solver.residual) <= operator.range.norm(target));
  }

  private lowerSmoothing(v: Float64Array): void {
    const { tally } = this;
    const { magnitudes } = this.problem;
    tally.unit ||= magnitudes.largest(v);
    const proposed = this.options.beta * magnitudes.kthLargest(v, this.K + 1);
    tally.ε = Math.max(Math.min(tally.ε || Infinity, proposed), 1e-12 * tally.unit);
  }
}

const common = {
  kinds: ['basis-pursuit'],
  paper: 'Fornasier, Peter, Rauhut and Worm (2016)',
  tolerance: 1e-6,
  penalties: ['lp'] as const,
  begin: (problem: PursuitProblem, beginning: Beginning<IrlsOptions>) =>
    new Irls(problem, beginning),
};

export const irls: PursuitMethod<typeof directOptions> = {
  ...common,
  id: 'irls',
  summary: 'Reweighted least squares with a Cholesky factor each step; up to 4,096 rows.',
  partitions: { columns: 'one allreduce of the Gram matrix of the rows; the K largest magnitudes' },
  serial: 'The Cholesky factor, which every rank repeats.',
  options: directOptions,
  refuses: ({ rows, complex }) =>
    rows * (complex ? 2 : 1) > MAX_FACTORED
      ? `factors at most ${MAX_FACTORED} real or ${MAX_FACTORED / 2} complex rows, and cg-irls has no such limit`
      : undefined,
};

export const cgIrls: PursuitMethod<typeof iterativeOptions> = {
  ...common,
  id: 'cg-irls',
  summary: 'Reweighted least squares by conjugate gradients; it needs only products.',
  partitions: {
    columns: 'one allreduce of a vector of rows for each inner step; the K largest magnitudes',
  },
  serial: 'Updates of the vectors of rows. One long transform does not divide.',
  options: iterativeOptions,
};
