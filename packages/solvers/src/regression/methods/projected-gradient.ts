/**
 * Projected gradient for ½‖Ax − b‖² − β‖x‖₂ on ‖x‖₁ ≤ R (Ding and Han, 2020): `pg-gcgm` is their
 * generalised conditional gradient with a full step, and `pg-sf` their surrogate function method,
 * which repeats the projection until the tangent of −‖x‖₂ is taken at its own result.
 *
 * The projection's threshold θ gives the weight α = θ/step of ‖x‖₁ for which x is stationary. The
 * paper fixes β near the noise level, which can exceed α many times and then ruins the answer. Here
 * β = ηα unless it is given. The momentum is not the paper's, and its line search, which can freeze,
 * is left out.
 */
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { Assessment, State } from '../../driver/iteration.js';
import { L1Projection } from '../../routines/l1-projection.js';
import { assessPoint, optimalityAt, type Point } from '../assess.js';
import { ratio } from '../../routines/ratio.js';
import { Accelerated, type AcceleratedState } from '../gradient/accelerated.js';
import type { ProximalRule } from '../gradient/proximal-rule.js';
import { byProducts, type Findings, type RegressionMethod } from '../method.js';
import { etaOf, type RegressionProblem } from '../problem.js';

const options = z.object({
  beta: z
    .number()
    .min(0)
    .optional()
    .describe("A fixed weight of −‖x‖₂, as in the paper, in place of η times the radius's own λ."),
  momentum: z.boolean().default(true).describe('Accelerate, with restarts.'),
  step: z.number().positive().optional().describe('A fixed step size in place of 1/‖A‖².'),
});

class OnBall implements ProximalRule {
  readonly projection: L1Projection;
  private readonly v: Float64Array;
  private readonly w: Float64Array;

  constructor(
    { operator: { domain }, positive }: RegressionProblem,
    private readonly passes: number,
    private readonly beta?: number,
  ) {
    this.projection = new L1Projection(domain, positive);
    [this.v, this.w] = [domain.zeros(), domain.zeros()];
  }

  map(problem: RegressionProblem, out: Float64Array, from: Float64Array, step: number): void {
    const { projection, v, w } = this;
    const {
      operator: { domain },
      radius = 0,
    } = problem;
    const push = this.beta === undefined ? etaOf(problem) * projection.level : this.beta * step;
    if (push === 0) return projection.project(out, radius, out);
    v.set(out);
    w.set(from);
    for (let pass = 1; ; pass++) {
      const norm = domain.norm(w);
      kernels.combine(1, v, norm && push / norm, w, out);
      projection.project(out, radius, out);
      if (pass === this.passes) return;
      kernels.axpy(-1, out, w);
      if (!(domain.norm(w) > 1e-10 * norm)) return;
      w.set(out);
    }
  }

  /** With a fixed β, the certificate is the ball's for the tangent problem, against α‖x‖₁. */
  assess(problem: RegressionProblem, point: Point): Assessment {
    const { beta } = this;
    const { radius = 0 } = problem;
    if (!beta)
      return assessPoint(beta === 0 ? { ...problem, penalty: { type: 'l1' } } : problem, point);
    const { norm, tangent } = this.tangentAt(problem, point, beta);
    const value = ratio(tangent.linearGap(radius), radius * Math.max(tangent.pull, beta));
    return {
      objective: 0.5 * point.squares - beta * norm,
      certificate: { kind: 'residual', value },
    };
  }

  findings(problem: RegressionProblem, point: Point): Findings {
    const { beta } = this;
    if (beta === undefined) return {};
    const lambda = this.tangentAt(problem, point, beta).tangent.pull;
    if (beta <= lambda) return { lambda };
    const times = Number((beta / lambda).toPrecision(2));
    return {
      lambda,
      notes: [
        `beta is ${times} times the λ that this radius implies, so the penalty rewards large entries. Lower it, or leave it out.`,
      ],
    };
  }

  save(): State {
    return { level: this.projection.level };
  }

  private tangentAt(problem: RegressionProblem, point: Point, beta: number) {
    const norm = problem.operator.domain.norm(point.x);
    const shrinkage = { l1: 0, ridge: norm && -beta / norm, positive: problem.positive };
    return { norm, tangent: optimalityAt(problem, shrinkage, point, false) };
  }
}

function projected(id: string, summary: string, passes: number): RegressionMethod<typeof options> {
  const projections = passes === 1 ? 'one projection' : 'about four projections';
  return {
    ...byProducts,
    id,
    summary,
    paper: 'Ding and Han (2020), projected gradient for αℓ1 − βℓ2',
    partitions: {
      columns: `one allreduce of a vector of rows, and ${projections} of about three small allreduces`,
      rows: 'one allreduce of a vector of columns',
    },
    serial: 'Vector updates on the replicated side; by rows, the projection too.',
    options,
    penalties: ['l1', 'l1-l2'],
    form: 'radius',
    refusesOptions: ({ beta }, { penalty, form }) =>
      beta !== undefined && (penalty.type !== 'l1-l2' || form !== 'radius')
        ? 'takes beta only with a radius and the l1-l2 penalty'
        : undefined,
    begin(problem, { options, start, saved }) {
      const rule = new OnBall(problem, passes, options.beta);
      if (start && !saved) rule.projection.project(start, problem.radius ?? 0, start);
      rule.projection.level = Number((saved as AcceleratedState | undefined)?.rule?.level ?? 0);
      return new Accelerated(problem, rule, options, { start, saved });
    },
  };
}

export const pgGcgm = projected(
  'pg-gcgm',
  'Projected gradient on the ℓ1 ball, for ℓ1 and ℓ1 − ℓ2.',
  1,
);
export const pgSf = projected(
  'pg-sf',
  'Projected gradient on the ℓ1 ball, with −‖x‖₂ taken implicitly.',
  50,
);
