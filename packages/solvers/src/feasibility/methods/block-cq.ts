// Block-wise CQ (Wang and He, 2024): projected gradient steps on ½Σ weight·‖Ax − y‖² over x in C
// and y in Q, plain, accelerated or with a heavy ball. With the paper's weight of 1, one block is
// nearly frozen unless ‖A‖ is near 1; the default 1/‖A‖² gives each half of its natural step.
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { curvatureOf } from '../layout/norms.js';
import type { FeasibilityMethod, Setting, Stepper } from '../method.js';
import { listing, weightsOf, weightsOption } from '../parts/listing.js';
import { twoSets } from '../parts/two-sets.js';
import { isConvex, type Region } from '../problem.js';

const common = {
  ...listing,
  paper: 'Wang and He, 2024',
  serial: 'By sets or rows, the projection on C; by columns, that on Q.',
  abilities: [],
  projectsDirectly: true,
};

const options = z.strictObject({
  weights: weightsOption,
  lipschitz: z.number().positive().optional().describe('L. Default: ‖Σ weight·AᵀA‖ + 1.'),
  image: z
    .enum(['projected', 'zero'])
    .default('projected')
    .describe('The first y: P(Ax), or P(0).'),
});

/** A step's inertia, the share of it that the gradient's point has too, and its length times L. */
type Pace = { inertia: number; ahead: boolean; length: number };

const isPoint = ({ bounds }: Region) => bounds?.lower.every((low, i) => low === bounds.upper[i]);

/** `pace` is given the count of steps, and twice the objective as the last step found it. */
function begin(
  setting: Setting,
  given: z.output<typeof options>,
  pace: (count: number, misfit: number) => Pace,
): Stepper {
  const { x, saved, starts, problem } = setting;
  const { C, A, others } = twoSets(setting);
  const { domain } = A;
  const weights = weightsOf(setting, given.weights);
  // A single point leaves y nothing to do, so x may take the whole step.
  const still = !given.weights && others.every((k) => isPoint(problem.constraints[k].set));
  const L = given.lipschitz ?? (curvatureOf(A, weights) + (still ? 0 : 1) || 1);
  const [image, r, g] = [A.zeros(), A.zeros(), domain.zeros()];
  const onQ = ({ parts }: typeof r) =>
    A.pieces.forEach(({ set }, k) => set.project?.(parts[k], parts[k]));

  const [y, q] = [saved?.y, saved?.q].map((it) =>
    it ? A.restore(it as SavedVector, starts) : A.zeros(),
  );
  const p = saved ? domain.restore(saved.p as SavedVector) : domain.zeros();
  if (!saved) {
    C.set.project?.(x, x);
    if (given.image === 'projected') A.apply(x, y);
    onQ(y);
    p.set(x);
    q.all.set(y.all);
  }
  let misfit = Infinity;
  return {
    // Between steps p and q hold the points before x and y.
    step(count) {
      const { inertia, ahead, length } = pace(count, misfit);
      kernels.combine(1 + inertia, x, -inertia, p, p);
      kernels.combine(1 + inertia, y.all, -inertia, q.all, q.all);
      A.apply(ahead ? p : x, image);
      kernels.combine(1, image.all, -1, ahead ? q.all : y.all, r.all);
      kernels.combine(1, q.all, length / L, r.all, image.all);
      [misfit] = A.gradient(r, weights, g);
      kernels.combine(1, p, -length / L, g, g);
      p.set(x);
      q.all.set(y.all);
      C.set.project?.(g, x);
      onQ(image);
      y.all.set(image.all);
    },
    save: () => ({ p: domain.save(p), y: A.save(y, starts), q: A.save(q, starts) }),
  };
}

export const bcq: FeasibilityMethod<typeof options> = {
  ...common,
  id: 'bcq',
  summary: 'Projects x and its image at once, from one residual.',
  options,
  begin: (setting, given) => begin(setting, given, () => ({ inertia: 0, ahead: false, length: 1 })),
};

export const abcq: FeasibilityMethod<typeof options> = {
  ...common,
  id: 'abcq',
  summary: "Block-wise CQ with Nesterov's acceleration.",
  options,
  begin(setting, given) {
    let t = (setting.saved?.t as number | undefined) ?? 1;
    const stepper = begin(setting, given, (count) => {
      const before = t;
      if (count > 0) t = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
      return { inertia: (before - 1) / t, ahead: true, length: 1 };
    });
    return { ...stepper, save: () => ({ ...stepper.save?.(), t }) };
  },
};

/** The steps in which the bold pace must lower the objective by a hundredth. */
const TRIAL = 500;

const heavyOptions = options.extend({
  inertia: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe(
      'τ. Default: 0.85, which no proof covers, and a proven value if that fails to settle.',
    ),
  step: z.number().positive().optional().describe('The step times L. Default: 1, and likewise.'),
});

export const hbcq: FeasibilityMethod<typeof heavyOptions> = {
  ...common,
  id: 'hbcq',
  summary: 'Block-wise CQ with a heavy ball. The one method for sets that are not convex.',
  options: heavyOptions,
  abilities: ['nonconvex'],
  begin(setting, given) {
    const bold = { inertia: given.inertia ?? 0.85, ahead: false, length: given.step ?? 1 };
    const proven = isConvex(setting.problem)
      ? { inertia: 0.7, ahead: false, length: 0.594 }
      : { inertia: 0.25, ahead: false, length: 0.495 };
    const free = (given.inertia ?? given.step) === undefined;
    let [cautious, best, record] = [setting.saved?.cautious === true, Infinity, Infinity];
    const stepper = begin(setting, given, (count, misfit) => {
      best = Math.min(best, misfit);
      if (count % TRIAL === 0)
        [cautious, record] = [cautious || (free && best > 0.99 * record), best];
      return cautious ? proven : bold;
    });
    return { ...stepper, save: () => ({ ...stepper.save?.(), cautious }) };
  },
};
