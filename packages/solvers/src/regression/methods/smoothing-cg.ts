/**
 * Three-term conjugate gradients on the lasso with |x| smoothed over a width μ (Wu, Zhan, Lu and
 * Chen, 2019). The direction is the paper's, and descends whatever the last step was.
 *
 * The printed line search has no solution near the minimiser, so the slope's root is found instead,
 * which takes no product. The printed μ vanishes within forty steps; here it falls tenfold whenever
 * smoothing has become the main part of the duality gap.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment } from '../../driver/iteration.js';
import { advance, assessPoint, evaluate, pointAt, type Point } from '../assess.js';
import {
  byProducts,
  needsReal,
  type Beginning,
  type RegressionIteration,
  type RegressionMethod,
} from '../method.js';
import { strongestCorrelation, type RegressionProblem } from '../problem.js';
import { Pruner } from '../pruner.js';
import { KERNELS, type SmoothingKernel } from '../smoothing/kernels.js';
import { slopeRoot } from '../smoothing/line-search.js';

const names = Object.keys(KERNELS) as (keyof typeof KERNELS)[];

const options = z.object({
  kernel: z
    .enum(names)
    .default('uniform')
    .describe(`The smoothing: ${names.join(', ')}.`),
  mu: z
    .number()
    .positive()
    .optional()
    .describe(
      'A fixed width, in the units of x. The result is then the smoothed minimiser, as completed.',
    ),
});

type Saved = {
  x: SavedVector;
  d: SavedVector;
  before: SavedVector;
  μ: number;
  squaresBefore: number;
};

class SmoothingCg implements RegressionIteration {
  readonly interval = 10;
  readonly patience = 5000;
  readonly monotone = false;
  private readonly d: Float64Array;
  /** The smoothed gradient of the last step, and its squared norm, which is 0 to restart. */
  private readonly before: Float64Array;
  private squaresBefore = 0;
  private readonly point: Point;
  private readonly g: Float64Array;
  private readonly v: Float64Array;
  private readonly kernel: SmoothingKernel;
  private readonly fixed: boolean;
  private readonly pruner: Pruner;
  /** The data term's, along Aᵀb. It carries gradients into the units of x. */
  private readonly curvature: number;
  private μ: number;

  constructor(
    private problem: RegressionProblem,
    { options: { kernel, mu }, ...from }: Beginning<z.output<typeof options>>,
  ) {
    const { operator } = problem;
    const { domain, range } = operator;
    const saved = from.saved as Saved | undefined;
    const restored = (vector?: SavedVector) => (vector ? domain.restore(vector) : domain.zeros());
    [this.d, this.before] = [restored(saved?.d), restored(saved?.before)];
    [this.g, this.v, this.kernel, this.fixed] = [
      domain.zeros(),
      range.zeros(),
      KERNELS[kernel],
      Boolean(mu),
    ];
    this.point = evaluate(problem, pointAt(problem, saved ? restored(saved.x) : from.start));
    this.pruner = new Pruner(problem, this.point.x, from.tolerance);
    operator.apply(problem.correlations(), this.v);
    this.curvature =
      (range.norm(this.v) / domain.norm(problem.correlations())) ** 2 || problem.squaredNorm() || 1;
    this.μ =
      saved?.μ ??
      mu ??
      (0.1 * (strongestCorrelation(problem) || problem.lambda || 1)) / this.curvature;
    this.squaresBefore = saved?.squaresBefore ?? 0;
  }

  step(): void {
    const { point, g, d, v, before } = this;
    let sums = this.smoothedGradient();
    if (!this.fixed && this.gap() <= 2 * sums[3] && sums[3] > 0) {
      [this.μ, this.squaresBefore] = [this.μ / 10, 0];
      sums = this.smoothedGradient();
    }
    const [squares, gy, gd] = sums;
    if (!(squares > 0)) return;
    const weight = this.squaresBefore && 1 / this.squaresBefore;
    // d ← −g + ((gᵀy)·d − (gᵀd)·y)/‖g_old‖², with y = g − g_old.
    kernels.combine(weight * gy, d, -1 - weight * gd, g, d);
    kernels.axpy(weight * gd, before, d);
    before.set(g);
    this.squaresBefore = squares;

    const α = this.search(squares);
    advance(this.problem, point, α, d, v);
  }

  /** The residual is taken afresh, which also ends the drift of its recurrence. */
  assess(): Assessment {
    const { problem, point } = this;
    evaluate(problem, point);
    if (!this.fixed) return this.pruner.assess(problem, point, this.curvature);
    const scale = problem.operator.domain.norm(problem.correlations());
    const completed = Math.sqrt(this.smoothedGradient()[0]) <= 1e-9 * scale;
    return { ...assessPoint(problem, point), completed };
  }

  solution(): Float64Array {
    return this.pruner.answer;
  }

  save(): Saved {
    const { domain } = this.problem.operator;
    const [x, d, before] = [this.point.x, this.d, this.before].map((vector) => domain.save(vector));
    return { x, d, before, μ: this.μ, squaresBefore: this.squaresBefore };
  }

  retune(lambda: number): void {
    const shift = Math.abs(lambda - this.problem.lambda) / this.curvature;
    if (!this.fixed) this.μ = Math.max(this.μ, 0.1 * shift);
    [this.problem, this.squaresBefore] = [{ ...this.problem, lambda }, 0];
  }

  private gap(): number {
    const { objective, certificate } = assessPoint(this.problem, this.point);
    return objective * certificate.value;
  }

  /** Sets g, and gives ‖g‖², gᵀy, gᵀd and the part of the duality gap that is due to smoothing. */
  private smoothedGradient(): Float64Array {
    const { point, g, before, kernel, μ } = this;
    const { lambda, operator } = this.problem;
    let [gy, smoothing] = [0, 0];
    for (let j = 0; j < g.length; j++) {
      const slope = kernel.slope(point.x[j] / μ);
      g[j] = point.g[j] + lambda * slope;
      gy += g[j] * (g[j] - before[j]);
      smoothing += Math.abs(point.x[j]) * (1 - Math.abs(slope));
    }
    const sums = Float64Array.of(kernels.dot(g, g), gy, kernels.dot(g, this.d), lambda * smoothing);
    operator.domain.complete(sums);
    return sums;
  }

  /** Sets v = Ad, and gives the step. The slope is measured from its value at 0, which is −‖g‖². */
  private search(descent: number): number {
    const { point, d, v, g, kernel, μ } = this;
    const { lambda, operator } = this.problem;
    const penaltyAt = (α: number) => {
      let [rise, bend] = [0, 0];
      for (let j = 0; j < d.length; j++) {
        const z = (point.x[j] + α * d[j]) / μ;
        rise += (point.g[j] + lambda * kernel.slope(z) - g[j]) * d[j];
        bend += kernel.bend(z) * d[j] * d[j];
      }
      return Float64Array.of(rise, (lambda * bend) / μ);
    };
    const atZero = penaltyAt(0);
    operator.apply(d, v, atZero);
    const data = operator.range.dot(v, v);
    const along = (α: number): [number, number] => {
      const sums = penaltyAt(α);
      operator.domain.complete(sums);
      return [sums[0] + α * data - descent, sums[1] + data];
    };
    return slopeRoot(
      along,
      descent,
      descent / (data + atZero[1] || descent * this.curvature),
      descent / data,
    );
  }
}

export const smoothingCg: RegressionMethod<typeof options> = {
  ...byProducts,
  id: 'smoothing-cg',
  summary: 'Conjugate gradients on a smoothed ℓ1 norm, with a choice of six smoothings.',
  paper: 'Wu, Zhan, Lu and Chen (2019), smoothing conjugate gradients',
  partitions: {
    columns: 'one allreduce of a vector of rows, and about four small rounds',
    rows: 'one allreduce of a vector of columns, and one of a number',
  },
  serial: 'Vector updates on the replicated side; by rows, the line search too.',
  options,
  penalties: ['l1'],
  refuses: (traits) =>
    traits.positive ? 'takes no constraint such as positive' : needsReal(traits),
  refusesOptions: ({ mu }, { form }) =>
    mu !== undefined && form !== 'lambda' ? 'takes mu only with a given λ' : undefined,
  begin: (problem, beginning) => new SmoothingCg(problem, beginning),
};
