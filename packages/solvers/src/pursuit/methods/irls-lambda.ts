/**
 * IRLS-λ and CG-IRLS-λ (Fornasier, Peter, Rauhut and Worm, 2016, Algorithms 5 and 6), for the lasso
 * and ℓp: a ridge regression with the weights (|x|² + ε²)^(p/2 − 1) of the last x, while ε falls.
 *
 * The paper's proved rule for ε is too slow to use, and depends on the data's units. Here ε starts
 * at the size of x and is halved. CG ends at a share of its first residual.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { byProducts, type RegressionMethod } from '../../regression/method.js';
import { strongestCorrelation, type RegressionProblem } from '../../regression/problem.js';
import { MAX_FACTORED } from '../../routines/row-operator.js';
import { iterativeOptions } from '../irls-options.js';
import { ReweightedRidge, type From, type RidgeSearch } from '../ridge/reweighted-ridge.js';
import { DIRECT, factorable, type RidgeEffort, type RidgeSolver } from '../ridge/ridge-solver.js';

const MAX_STEPS = 500;

type Saved = { x: SavedVector; ε: number; steps: number };

export class IrlsLambda implements RidgeSearch {
  readonly x: Float64Array;
  ε: number;
  ended = false;
  private steps: number;
  private readonly previous: Float64Array;
  private readonly unit: number;

  constructor(
    private readonly problem: RegressionProblem,
    private readonly solver: RidgeSolver,
    private readonly effort: RidgeEffort,
    { start, saved: state }: From,
  ) {
    const { domain } = problem.operator;
    const saved = state as Saved | undefined;
    this.x = saved ? domain.restore(saved.x) : (start ?? domain.zeros());
    this.previous = domain.zeros();
    this.unit = strongestCorrelation(problem) / solver.meanSquare;
    // So much smoothing as a cold start needs would undo a warm one.
    this.ε = saved?.ε ?? (domain.norm(this.x) > 0 ? 0.01 : 1) * this.unit;
    this.steps = saved?.steps ?? 0;
  }

  get label(): string {
    return `reweighting ${this.steps + 1}`;
  }

  step(): void {
    const { x, previous, unit, solver } = this;
    const { operator, penalty, lambda } = this.problem;
    const { domain } = operator;
    const { ridge } = solver;
    const p = penalty.type === 'lp' ? penalty.p : 1;
    kernels.smoothedPowers(domain.complex ? 2 : 1, p / 2 - 1, this.ε, unit, x, ridge);
    kernels.combine(lambda * p * unit ** (p - 2), ridge, 0, ridge, ridge);
    previous.set(x);
    solver.solve(x, this.effort);
    this.ε = Math.max(this.ε / 2, 1e-9 * unit);
    kernels.axpy(-1, x, previous);
    const still = this.ε <= 1e-6 * unit && domain.norm(previous) <= 1e-5 * domain.norm(x);
    this.ended = ++this.steps >= MAX_STEPS || still;
  }

  save(): Saved {
    return { x: this.problem.operator.domain.save(this.x), ε: this.ε, steps: this.steps };
  }
}

function method<Schema extends z.ZodObject>(
  listing: Pick<RegressionMethod<Schema>, 'id' | 'summary' | 'partitions' | 'serial' | 'options'>,
  effortOf: (options: z.output<Schema>) => RidgeEffort,
): RegressionMethod<Schema> {
  return {
    ...byProducts,
    ...listing,
    paper: 'Fornasier, Peter, Rauhut and Worm (2016)',
    penalties: ['l1', 'lp'],
    refuses: ({ positive }) => (positive ? 'does not take positive' : undefined),
    begin(problem, beginning) {
      const effort = effortOf(beginning.options);
      return new ReweightedRidge(
        problem,
        (stated, solver, from) => new IrlsLambda(stated, solver, effort, from),
        beginning,
      );
    },
  };
}

export const cgIrlsLambda = method(
  {
    id: 'cg-irls-lambda',
    summary: 'Reweighted ridge regressions by conjugate gradients; it needs only products.',
    partitions: {
      columns: 'for each inner step, one allreduce of a vector of rows and two of a few numbers',
      rows: 'for each inner step, one allreduce of a vector of columns',
    },
    serial: byProducts.serial,
    options: z.object({
      eta: iterativeOptions.shape.eta,
      cap: z.int().min(1).default(40).describe('The most of their steps in a solve.'),
      precondition: z.boolean().default(true).describe("Divide by the system's diagonal."),
    }),
  },
  ({ eta, cap, precondition }) => ({
    preconditioner: precondition ? 'diagonal' : 'none',
    maxSteps: cap,
    accuracy: eta,
  }),
);

const direct = method(
  {
    id: 'irls-lambda',
    summary: 'Reweighted ridge regressions by Cholesky; the short side can be at most 4,096 long.',
    partitions: {
      columns: 'one allreduce of the Gram matrix of the rows',
      rows: 'a few allreduces of a vector of columns; once, one for each column',
    },
    serial: 'The Cholesky factor, which every rank repeats.',
    options: z.object({}),
  },
  () => DIRECT,
);

export const irlsLambda: typeof direct = {
  ...direct,
  refuses: (traits) =>
    factorable(traits)
      ? direct.refuses(traits)
      : `factors at most ${MAX_FACTORED} real or ${MAX_FACTORED / 2} complex rows or columns, and cg-irls-lambda has no such limit`,
};
