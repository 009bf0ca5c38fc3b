/**
 * PLA-SCAD and the P-class methods (Teixeira, 2014, section 2.4 and chapter 3): basis pursuit, and
 * then weighted basis pursuit at the tangent of a concave penalty, until x stops moving.
 *
 * The solves are by Douglas–Rachford, which has no smoothing bias, in place of NESTA and a cone
 * solver. The dissertation's ε and its stopping rule are absolute; here they follow the data.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { State } from '../../driver/iteration.js';
import { projecting, type Beginning, type PursuitMethod } from '../method.js';
import { smoothedSlope, termOf, type PursuitPenalty } from '../penalty.js';
import type { PursuitProblem, Search } from '../problem.js';
import { DouglasRachford } from '../weighted-l1/douglas-rachford.js';
import { Finish } from '../weighted-l1/finish.js';

const INNER = { steps: 200, accuracy: 1e-5 };

const options = z.object({
  rounds: z.int().min(1).default(20).describe('The most weighted solves.'),
});

type Tally = { round: number; steps: number; ε: number; ended: boolean };
type Saved = { centre: SavedVector; tally: Tally; splitting: State };

/** The penalty whose tangents lead the search, and its ε unless the first solve is to set that. */
type Guide = (problem: PursuitProblem) => { penalty: PursuitPenalty; ε?: number };

class ReweightedL1 implements Search {
  readonly interval = 10;
  private readonly centre: Float64Array;
  private readonly weights: Float64Array;
  private readonly splitting: DouglasRachford;
  private readonly tally: Tally;
  private readonly rounds: number;

  constructor(
    private readonly problem: PursuitProblem,
    private readonly guide: ReturnType<Guide>,
    beginning: Beginning<z.output<typeof options>>,
  ) {
    const { domain } = problem.constraint.operator;
    const saved = beginning.saved as Saved | undefined;
    this.rounds = beginning.options.rounds;
    this.tally = { round: 0, steps: 0, ε: guide.ε ?? 0, ended: false, ...saved?.tally };
    this.centre = saved ? domain.restore(saved.centre) : domain.zeros();
    this.weights = new Float64Array(domain.map.size).fill(1);
    this.splitting = new DouglasRachford(problem, this.weights, saved?.splitting);
    if (saved) this.weigh();
    else this.splitting.restart({ x: beginning.start });
  }

  get x(): Float64Array {
    return this.splitting.x;
  }

  get y(): Float64Array {
    return this.splitting.y;
  }

  get ended(): boolean {
    return this.tally.ended;
  }

  get label(): string {
    return `weighted solve ${this.tally.round + 1}`;
  }

  step(): void {
    const { x, centre, splitting, tally } = this;
    const { domain } = this.problem.constraint.operator;
    if (tally.ended) return;
    splitting.step();
    if (++tally.steps < INNER.steps && splitting.residual > INNER.accuracy) return;
    kernels.axpy(-1, x, centre);
    tally.ended = ++tally.round >= this.rounds || domain.norm(centre) <= 1e-4 * domain.norm(x);
    tally.steps = 0;
    tally.ε ||= 0.1 * splitting.scale;
    centre.set(x);
    this.weigh();
    splitting.restart(splitting);
  }

  sparse(out: Float64Array): void {
    out.set(this.x);
  }

  save(): Saved {
    const centre = this.problem.constraint.operator.domain.save(this.centre);
    return { centre, tally: { ...this.tally }, splitting: this.splitting.save() };
  }

  private weigh(): void {
    const { ε } = this.tally;
    const slope = smoothedSlope(termOf(this.guide.penalty, ε), ε);
    this.problem.magnitudes.tangentWeights(slope, this.centre, this.weights);
  }
}

function method(
  listing: Pick<PursuitMethod, 'id' | 'summary' | 'penalties'>,
  guide: Guide,
): PursuitMethod<typeof options> {
  return {
    ...projecting,
    ...listing,
    paper: 'Teixeira (2014)',
    options,
    begin: (problem, beginning) =>
      problem.convex
        ? new Finish(problem, { x: beginning.start })
        : new ReweightedL1(problem, guide(problem), beginning),
  };
}

const asStated: Guide = ({ penalty, lambda, lambdaGiven }) => ({
  penalty,
  ε: lambdaGiven ? lambda : undefined,
});

export const plaScad = method(
  {
    id: 'pla-scad',
    summary: "Reweighted ℓ1 for SCAD, with the problem's threshold throughout.",
    penalties: ['scad'],
  },
  ({ penalty, lambda }) => ({ penalty, ε: lambda }),
);

export const pcmScad = method(
  {
    id: 'pcm-scad',
    summary: 'Reweighted ℓ1 for SCAD, led by a threshold taken from the ℓ1 solution.',
    penalties: ['scad'],
  },
  asStated,
);

export const pcmLp = method(
  { id: 'pcm-lp', summary: 'Reweighted ℓ1 for ℓp, led by (|x| + ε)^p.', penalties: ['lp'] },
  asStated,
);

export const pcmLog = method(
  {
    id: 'pcm-log',
    summary: 'Reweighted ℓ1 led by ln(|x| + ε), for the log penalty and for ℓp.',
    penalties: ['log', 'lp'],
  },
  (problem) => ({ ...asStated(problem), penalty: { type: 'log' } }),
);
