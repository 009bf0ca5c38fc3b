import type { SavedVector } from '@proxfleet/collectives/internal';
import type { State } from '../../driver/iteration.js';
import { smoothedSlope } from '../penalty.js';
import type { Pair, PursuitProblem, Search } from '../problem.js';
import { DouglasRachford } from './douglas-rachford.js';
import { InteriorPoint } from './interior-point.js';

/** The splitting gets as much work as this many interior-point steps, within these many of its own. */
const [TRIAL, FEWEST_STEPS, MOST_STEPS] = [15, 50, 1500];

type Tally = { round: number; steps: number; milestones: number };
type Saved = { centre: SavedVector; tally: Tally; splitting: State; interior?: State };

/**
 * Weighted ℓ1 solves at the stated penalty's tangent, which for ℓ1 is one solve. Each begins by
 * Douglas–Rachford, which is fast when the answer is sparse. If that has cost what an interior-point
 * solve would, and the rows are few enough for one, that takes over.
 */
export class Finish implements Search {
  readonly ended = false;
  readonly label = 'weighted ℓ1';
  /** Where the tangent touches. */
  private readonly centre: Float64Array;
  private readonly weights: Float64Array;
  private readonly splitting: DouglasRachford;
  private interior?: InteriorPoint;
  private readonly tally: Tally;
  private spentBefore: number;

  constructor(
    private readonly problem: PursuitProblem,
    from: Partial<Pair>,
    state?: State,
  ) {
    const { operator } = problem.constraint;
    const saved = state as Saved | undefined;
    this.tally = { round: 0, steps: 0, milestones: 0, ...saved?.tally };
    this.centre = saved ? operator.domain.restore(saved.centre) : operator.domain.zeros();
    this.weights = new Float64Array(operator.domain.map.size);
    this.splitting = new DouglasRachford(problem, this.weights, saved?.splitting);
    if (from.x && !problem.convex) this.centre.set(from.x);
    this.weigh();
    if (saved?.interior) this.interior = new InteriorPoint(problem, this.weights, saved.interior);
    if (!saved) this.splitting.restart(from);
    this.spentBefore = operator.spent;
  }

  get x(): Float64Array {
    return (this.interior ?? this.splitting).x;
  }

  get y(): Float64Array {
    return (this.interior ?? this.splitting).y;
  }

  get interval(): number {
    return this.interior ? 1 : 10;
  }

  get milestones(): number {
    return this.tally.milestones;
  }

  step(): void {
    const { splitting, tally, problem } = this;
    // A tangent that the splitting was slow on is much like the next.
    const slowBefore = this.interior && !problem.convex;
    if (this.solved) this.beginRound();
    if (!this.interior && (slowBefore || this.splittingIsSlow())) {
      const size = splitting.scale;
      this.interior = new InteriorPoint(problem, this.weights, size);
    }
    (this.interior ?? splitting).step();
    tally.steps++;
    if (this.solved) tally.milestones++;
  }

  sparse(out: Float64Array): void {
    out.set(this.x);
  }

  save(): Saved {
    const { centre, tally, splitting, interior } = this;
    return {
      centre: this.problem.constraint.operator.domain.save(centre),
      tally: { ...tally },
      splitting: splitting.save(),
      ...(interior && { interior: interior.save() }),
    };
  }

  /** Early tangents will move, so their solves need not be exact. */
  private get solved(): boolean {
    const accuracy = Math.max(1e-14, 1e-5 * 0.3 ** this.tally.round);
    return this.interior?.ended ?? (!this.problem.convex && this.splitting.residual <= accuracy);
  }

  private splittingIsSlow(): boolean {
    const { operator } = this.problem.constraint;
    const { steps, round } = this.tally;
    // Solving the same problem again would give the same point.
    if (!operator.factorable || (this.problem.convex && round > 0)) return false;
    if (steps < FEWEST_STEPS) return false;
    const cost = TRIAL * (operator.factorCost + 30);
    return steps >= MOST_STEPS || operator.spent - this.spentBefore >= cost;
  }

  private beginRound(): void {
    const { x, y, tally } = this;
    [tally.round, tally.steps, this.interior] = [tally.round + 1, 0, undefined];
    if (!this.problem.convex) this.centre.set(x);
    this.weigh();
    this.splitting.restart({ x, y });
    this.spentBefore = this.problem.constraint.operator.spent;
  }

  /** The infinite slope of ℓp at zero is approached over a few rounds. */
  private weigh(): void {
    const { term, magnitudes } = this.problem;
    const share = Math.max(1e-12, 0.01 ** (this.tally.round + 1));
    const ε = share * magnitudes.largest(this.centre);
    magnitudes.tangentWeights(smoothedSlope(term, ε), this.centre, this.weights);
  }
}
