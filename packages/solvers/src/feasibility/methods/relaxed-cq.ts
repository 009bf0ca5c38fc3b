// Relaxed CQ with bounded perturbations (Li and Zhang, 2021, Algorithms 1 and 2). A step relaxes
// every set at x, descends f = ½Σ weight·distance² over those behind an operator from a perturbed
// point w, and projects on one of the sets on x itself, which take turns. The paper's summable
// inertia does next to nothing, so the cap here is far wider; its Armijo search starts at 1, which
// depends on the data's units, so by default it starts from twice the last step.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { State } from '../../driver/iteration.js';
import { Inertia, inertiaOptions } from '../../routines/inertia.js';
import { ImageStack } from '../layout/image-stack.js';
import type { FeasibilityMethod, Setting } from '../method.js';
import { below, listing, weightsOf, weightsOption } from '../parts/listing.js';
import { relaxOption, Relaxations, type Relaxation } from '../parts/relaxation.js';
import { superiorization, superiorizationOptions } from '../parts/superiorization.js';

const common = {
  ...listing,
  paper: 'Li and Zhang, 2021',
  serial: 'The cycle over the sets on x itself, and the perturbation.',
  abilities: ['levels', 'superiorize'],
  projectsDirectly: true,
} as const;

const shared = z.strictObject({
  ...inertiaOptions(0.5),
  ...superiorizationOptions,
  relax: relaxOption,
  weights: weightsOption,
});

function engine(setting: Setting, options: z.output<typeof shared>) {
  const { stack, x, problem } = setting;
  const { domain } = stack;
  const A = new ImageStack(
    domain,
    stack.pieces.filter(({ direct }) => !direct),
  );
  const Q = new Relaxations(A.pieces, options);
  const cycle = new Relaxations(
    stack.pieces.filter(({ direct }) => direct),
    options,
  ).each;
  const weights = weightsOf(setting, options.weights);
  const rule = { ...options, firstSteps: 100, decay: (count: number) => (count + 1) ** -1.1 };
  const inertia = new Inertia(domain, rule, x, setting.saved);
  const perturb = problem.superiorize && superiorization(problem.superiorize, options);
  const [w, spare] = [domain.zeros(), domain.zeros()];
  const [image, before, r] = [A.zeros(), A.zeros(), A.zeros()];
  let [C, fresh]: [Relaxation | undefined, boolean] = [undefined, true];

  /** Twice f, and ‖∇f‖², at the point whose image is `image`. */
  function gradient(g: Float64Array): [misfit: number, slope: number] {
    Q.excess(image, r);
    return A.gradient(r, weights, g);
  }
  return {
    w,
    /** Relaxes the sets at x, perturbs it to w, and takes the gradient there. */
    open(this: void, count: number, g: Float64Array) {
      A.apply(x, image);
      Q.freeze(image);
      C = cycle[count % cycle.length];
      C?.freeze(x);
      const θ = inertia.move(x, count, w);
      perturb?.(x, count, w);
      kernels.axpy(1, x, w);
      kernels.combine(1 + θ, image.all, -θ, before.all, r.all);
      before.all.set(image.all);
      if (perturb || fresh) A.apply(w, image);
      else image.all.set(r.all);
      fresh = false;
      return gradient(g);
    },
    gradientAt: (point: Float64Array, g: Float64Array) => (A.apply(point, image), gradient(g)),
    /** out = P_C(w − α·g). */
    project(this: void, α: number, g: Float64Array, out: Float64Array): void {
      kernels.combine(1, w, -α, g, out);
      if (!C) return;
      C.excess(out, spare);
      kernels.axpy(-1, spare, out);
    },
    save: (): State => inertia.save(),
  };
}

const adaptiveOptions = shared.extend({
  rho: below(4).default(2).describe('ρ in the step ρ·f/‖∇f‖².'),
});

export const relaxedCqAdaptive: FeasibilityMethod<typeof adaptiveOptions> = {
  ...common,
  id: 'relaxed-cq-adaptive',
  summary: "Relaxed CQ with Polyak's step, inertia and superiorization.",
  options: adaptiveOptions,
  begin(setting, options) {
    const { open, project, save } = engine(setting, options);
    const g = setting.stack.domain.zeros();
    return {
      save,
      step(count) {
        const [misfit, slope] = open(count, g);
        project(slope > 0 ? (options.rho * misfit) / (2 * slope) : 0, g, setting.x);
      },
    };
  },
};

const MOST_TRIALS = 100;

const armijoOptions = shared.extend({
  gamma: z
    .number()
    .positive()
    .optional()
    .describe("Each search's first step. Default: twice the last one taken."),
  shrink: below(1)
    .default(0.5)
    .describe('l, the factor by which a failed trial shortens the step.'),
  mu: below(1).default(0.5).describe('μ in the test α‖∇f(w) − ∇f(x̄)‖ ≤ μ‖w − x̄‖.'),
});

export const relaxedCqArmijo: FeasibilityMethod<typeof armijoOptions> = {
  ...common,
  id: 'relaxed-cq-armijo',
  summary: 'Relaxed CQ with an extragradient search, inertia and superiorization.',
  options: armijoOptions,
  begin(setting, options) {
    const { domain } = setting.stack;
    const { w, open, gradientAt, project, save } = engine(setting, options);
    const [g, trial, next, change] = [0, 1, 2, 3].map(() => domain.zeros());
    const sums = new Float64Array(2);
    let last = setting.saved?.last as number | undefined;
    return {
      save: () => ({ ...save(), last }),
      step(count) {
        const [misfit, slope] = open(count, g);
        let α = options.gamma ?? (last ? 2 * last : slope > 0 ? misfit / slope : 1);
        for (let trials = 1; ; trials++, α *= options.shrink) {
          project(α, g, trial);
          gradientAt(trial, next);
          kernels.combine(1, g, -1, next, change);
          kernels.axpy(-1, w, trial);
          sums.set([kernels.dot(change, change), kernels.dot(trial, trial)]);
          domain.complete(sums);
          if (α ** 2 * sums[0] <= options.mu ** 2 * sums[1] || trials === MOST_TRIALS) break;
        }
        // Where the gradient did not change, any step passes and says nothing of the curvature.
        if (sums[0] > 0) last = α;
        project(α, next, setting.x);
      },
    };
  },
};
