/**
 * A primal-dual interior point method for the lasso with x ≥ 0 (Huang, He, Yoo, Cossairt,
 * Katsaggelos, Ferrier and Hereld, Algorithm 1), or for x⁺ − x⁻ without that constraint. Its
 * preconditioner suits matrices whose columns share one strong direction, as nonnegative blurs do.
 *
 * The printed start is not interior, the printed tolerances depend on units and size, the printed
 * preconditioner is nearly singular on the support, and the printed centring of 0.99 can stall.
 * So it starts at a constant, weighs the inner residual by 1/θ, keeps the rest of the diagonal, and
 * retries with a centring of 0.5.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { assessPoint, evaluate, pointAt, type Point } from '../assess.js';
import { NewtonSystem } from '../interior/newton-system.js';
import { Side } from '../interior/side.js';
import {
  byProducts,
  needsReal,
  type Beginning,
  type RegressionIteration,
  type RegressionMethod,
} from '../method.js';
import { strongestCorrelation, type RegressionProblem } from '../problem.js';
import { Pruner } from '../pruner.js';

const options = z.object({
  preconditioner: z
    .enum(['rank-one', 'jacobi'])
    .default('rank-one')
    .describe('rank-one (the diagonal and the leading direction) or jacobi (the diagonal alone).'),
});

/** The centring σ of a first trial, and of the second if the first would be this short. */
const [BOLD, CAREFUL, SHORT] = [0.01, 0.5, 0.1];
/** The inner residual that is allowed, as a share of the root of the gap. */
const η = 0.1;

type Saved = { x: SavedVector; sides: { x: SavedVector; s: SavedVector }[] };

class InteriorPoint implements RegressionIteration {
  readonly interval = 1;
  readonly patience = 100;
  readonly monotone = false;
  private readonly point: Point;
  private readonly system: NewtonSystem;
  private readonly pruner: Pruner;
  /** Empty until the first step, so that a start which is already the answer stays as it is. */
  private sides: Side[];

  constructor(
    private problem: RegressionProblem,
    beginning: Beginning<z.output<typeof options>>,
  ) {
    const { domain } = problem.operator;
    const saved = beginning.saved as Saved | undefined;
    this.point = evaluate(
      problem,
      pointAt(problem, saved ? domain.restore(saved.x) : beginning.start),
    );
    this.system = new NewtonSystem(problem, beginning.options.preconditioner === 'rank-one');
    this.pruner = new Pruner(problem, this.point.x, beginning.tolerance);
    this.sides = (saved?.sides ?? []).map(
      ({ x, s }, k) => new Side(k === 0 ? 1 : -1, domain.restore(x), domain.restore(s)),
    );
  }

  step(): void {
    const { operator, lambda, targetNorm } = this.problem;
    const { domain } = operator;
    if (this.sides.length === 0) this.enter();
    const { sides, point } = this;
    const gap = domain.total(sides.reduce((sum, { x, s }) => sum + kernels.dot(x, s), 0));
    // Far below rounding there is nothing to gain, and θ would overflow.
    if (!(gap > 1e-40 * targetNorm ** 2)) return;
    const lengths = new Float64Array(2);
    let centre = 0;
    for (const σ of [BOLD, CAREFUL]) {
      centre = (σ * gap) / (sides.length * domain.dimension);
      this.system.solve(sides, (side, j) => side.pull(j, point.g, lambda, centre), η * η * gap);
      lengths.fill(1);
      for (const side of sides) side.limit(centre, lengths);
      domain.complete(lengths, 'min');
      if (Math.min(...lengths) > SHORT) break;
    }
    for (const side of sides) side.move(centre, lengths);
    this.join();
  }

  assess(): Assessment {
    const { problem, point, pruner } = this;
    if (this.sides.length > 0)
      return pruner.assess(problem, point, this.system.preconditioner.squares);
    pruner.answer = point.x;
    return assessPoint(problem, point);
  }

  solution(): Float64Array {
    return this.pruner.answer;
  }

  save(): Saved {
    const { domain } = this.problem.operator;
    const sides = this.sides.map(({ x, s }) => ({ x: domain.save(x), s: domain.save(s) }));
    return { x: domain.save(this.point.x), sides };
  }

  /** A point near the boundary is a poor start, so the next step enters the interior afresh. */
  retune(lambda: number): void {
    this.problem = { ...this.problem, lambda };
    this.point.x.set(this.pruner.answer);
    evaluate(this.problem, this.point);
    this.sides = [];
  }

  /** Moves to a constant x whose image is the size of b, and a constant s the size of the gradient. */
  private enter(): void {
    const { problem, point } = this;
    const { operator, targetNorm, positive } = problem;
    const { domain, range } = operator;
    operator.apply(point.x.fill(1), point.r);
    const frobenius = Math.sqrt(domain.total(kernels.sum(this.system.preconditioner.squares)));
    const ξ = targetNorm / Math.max(frobenius, positive ? range.norm(point.r) : 0);
    const G = strongestCorrelation({ ...problem, positive: false });
    const signs = positive ? ([1] as const) : ([1, -1] as const);
    // Where nothing pulls harder than λ, zero is the answer.
    const [x, s] = strongestCorrelation(problem) > problem.lambda ? [ξ, G] : [0, 0];
    this.sides = signs.map(
      (sign) => new Side(sign, domain.zeros().fill(x), domain.zeros().fill(s)),
    );
    this.join();
  }

  private join(): void {
    const { point } = this;
    point.x.fill(0);
    for (const { sign, x } of this.sides) kernels.axpy(sign, x, point.x);
    evaluate(this.problem, point);
  }
}

export const nonnegativeIpm: RegressionMethod<typeof options> = {
  ...byProducts,
  id: 'nonnegative-ipm',
  summary: 'Interior point steps by preconditioned CG; for x ≥ 0 under a blur, and signed x too.',
  paper:
    'Huang, He, Yoo, Cossairt, Katsaggelos, Ferrier and Hereld, an interior point method for nonnegative sparse signals',
  partitions: {
    columns: 'for each CG iteration, one allreduce of a vector of rows and four small ones',
    rows: 'for each CG iteration, one allreduce of a vector of columns',
  },
  options,
  penalties: ['l1'],
  refuses: needsReal,
  begin: (problem, beginning) => new InteriorPoint(problem, beginning),
};
