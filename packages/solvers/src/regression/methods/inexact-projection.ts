/**
 * Inexact gradient projection onto ‖x‖₁ ≤ radius (Zhang, Wang, Wang and Yang, 2019): `igpm` is their
 * Algorithm 1, `igpm-armijo` their Algorithm 2, and `igpm-bb` adds the Barzilai-Borwein step that they
 * suggest. A duality gap ends each projection early, which saves small allreduces and no products.
 *
 * Their slack ω and their stopping test depend on the data's units, and are left out.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { L1Projection } from '../../routines/l1-projection.js';
import { advance, assessPoint, evaluate, pointAt, type Point } from '../assess.js';
import { StepSize } from '../gradient/step-size.js';
import {
  byProducts,
  type Beginning,
  type RegressionIteration,
  type RegressionMethod,
} from '../method.js';
import type { RegressionProblem } from '../problem.js';

const options = z.object({
  gamma: z
    .number()
    .gt(0)
    .max(1)
    .default(0.9)
    .describe("The share of an exact projection's gain that will do; 1 is exact."),
  step: z
    .number()
    .positive()
    .optional()
    .describe('The step size β, or for igpm-bb the first. Default: from the data.'),
});

/** How many past values of f a step is compared with: none, so no line search; the last; or ten. */
const MEMORY = { igpm: 0, 'igpm-armijo': 1, 'igpm-bb': 10 };
const [SUFFICIENT, BACKTRACK] = [1e-4, 0.5];

type Saved = { x: SavedVector; beta: number; level: number; above: Float64Array };

class GradientProjection implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  readonly monotone = false;
  readonly projection: L1Projection;
  private readonly point: Point;
  private readonly d: Float64Array;
  private readonly image: Float64Array;
  private readonly gamma: number;
  /** How far past values of f lie above the present one. Near the optimum f itself is too coarse. */
  private readonly above: Float64Array;
  private readonly domainSums = new Float64Array(2);
  private beta: number;

  constructor(
    private problem: RegressionProblem,
    beginning: Beginning<z.output<typeof options>>,
    private readonly memory: number,
  ) {
    const { domain, range } = problem.operator;
    const saved = beginning.saved as Saved | undefined;
    [this.d, this.image, this.gamma] = [domain.zeros(), range.zeros(), beginning.options.gamma];
    this.projection = new L1Projection(domain, problem.positive);
    this.point = pointAt(problem, saved ? domain.restore(saved.x) : beginning.start);
    this.above = saved?.above.slice() ?? new Float64Array(memory);
    this.retune(problem.radius ?? 0);
    if (saved) this.above.set(saved.above);
    this.projection.level = saved?.level ?? 0;
    this.beta = saved?.beta ?? beginning.options.step ?? this.firstStep();
  }

  step(): void {
    const { point, d, image, domainSums, gamma, above } = this;
    const { operator, radius = 0 } = this.problem;
    kernels.combine(1, point.x, -this.beta, point.g, d);
    this.projection.project(d, radius, d, { x: point.x, gamma });
    kernels.axpy(-1, point.x, d);
    domainSums[0] = kernels.dot(point.g, d);
    domainSums[1] = kernels.dot(d, d);
    operator.apply(d, image, domainSums);
    const curvature = operator.range.dot(image, image);
    // An accepted projection guarantees the second slope, which rounding cannot spoil.
    const slope = Math.min(domainSums[0], -domainSums[1] / (2 * this.beta));
    const change = (α: number) => α * slope + 0.5 * α * α * curvature;
    const allowed = Math.max(...above);
    let α = 1;
    while (this.memory > 0 && change(α) > allowed + SUFFICIENT * α * slope) α *= BACKTRACK;

    advance(this.problem, point, α, d, image);
    if (this.memory <= 1) return;
    kernels.addConstant(-change(α), above);
    above.copyWithin(1, 0)[0] = 0;
    if (curvature > 0) this.beta = domainSums[1] / curvature;
  }

  /** The residual is taken afresh, which also ends the drift of its recurrence. */
  assess(): Assessment {
    return assessPoint(this.problem, evaluate(this.problem, this.point));
  }

  solution(): Float64Array {
    return this.point.x;
  }

  save(): Saved {
    const x = this.problem.operator.domain.save(this.point.x);
    return { x, beta: this.beta, level: this.projection.level, above: this.above.slice() };
  }

  retune(radius: number): void {
    this.problem = { ...this.problem, radius };
    const { level } = this.projection;
    this.projection.project(this.point.x, radius, this.point.x);
    this.projection.level = level;
    this.above.fill(0);
    evaluate(this.problem, this.point);
  }

  /** With a line search, the step that is best along the gradient. */
  private firstStep(): number {
    const { operator } = this.problem;
    if (this.memory === 0) return new StepSize(this.problem, { share: 0.8 }).value;
    operator.apply(this.point.g, this.image);
    const step = (operator.domain.norm(this.point.g) / operator.range.norm(this.image)) ** 2;
    return step < Infinity ? step : 1 / (this.problem.squaredNorm() || 1);
  }
}

function inexact(id: keyof typeof MEMORY, summary: string): RegressionMethod<typeof options> {
  return {
    ...byProducts,
    id,
    summary,
    paper: 'Zhang, Wang, Wang and Yang (2019), inexact primal-dual gradient projection',
    partitions: {
      columns: 'one allreduce of a vector of rows, and a small one for each pass of the projection',
      rows: 'one allreduce of a vector of columns, and one of a number',
    },
    serial: 'Vector updates on the replicated side; by rows, the projection too.',
    options,
    penalties: ['l1'],
    form: 'radius',
    begin: (problem, beginning) => new GradientProjection(problem, beginning, MEMORY[id]),
  };
}

export const igpm = inexact(
  'igpm',
  'Inexact gradient projection on the ℓ1 ball, with a fixed step.',
);
export const igpmArmijo = inexact(
  'igpm-armijo',
  'Inexact gradient projection on the ℓ1 ball, with a line search.',
);
export const igpmBb = inexact(
  'igpm-bb',
  'Inexact gradient projection on the ℓ1 ball, with Barzilai-Borwein steps.',
);
