// Multiple-sets split feasibility by gradient descent on p(x) = ½Σ weight·distance² (Dong and He,
// 2013, Algorithms 5 and 7). The paper's fixed weights and first trial depend on the data's units;
// by default the weights here follow the operators' norms, and a search starts from the last τ.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { isDirect } from '../../routines/direct.js';
import type { FeasibilityMethod, Setting } from '../method.js';
import { listing, weightsOf, weightsOption } from '../parts/listing.js';
import { Relaxations } from '../parts/relaxation.js';

const common = {
  ...listing,
  paper: 'Dong and He, 2013',
  serial: 'By sets or rows, the update of x.',
  abilities: [],
};

/** By default the sets on x itself share half of the weight, and the others the other half. */
function proximity(setting: Setting, given?: number[]) {
  const { stack, problem } = setting;
  const weights = weightsOf(setting, given);
  const direct = problem.constraints.filter(isDirect).length;
  problem.constraints.forEach((constraint, k) => {
    if (!given) weights[k] /= 2 * (isDirect(constraint) ? direct : weights.length - direct);
  });
  const sets = new Relaxations(stack.pieces);
  const [image, r, g] = [stack.zeros(), stack.zeros(), stack.domain.zeros()];
  function gradient(x: Float64Array): [misfit: number, slope: number] {
    stack.apply(x, image);
    sets.excess(image, r);
    return stack.gradient(r, weights, g);
  }
  return { weights, sets, image, r, g, gradient };
}

const fixedOptions = z.strictObject({
  tau: z.number().positive().default(1.01).describe('τ as a multiple of L. The step is 1/τ.'),
  lipschitz: z.number().positive().optional().describe('L. Default: Σ weight·‖operator‖².'),
  weights: weightsOption,
});

export const msfpGradient: FeasibilityMethod<typeof fixedOptions> = {
  ...common,
  id: 'msfp-gradient',
  summary: 'Gradient descent on the squared distances, with a fixed step.',
  options: fixedOptions,
  begin(setting, options) {
    const { weights, g, gradient } = proximity(setting, options.weights);
    const L = options.lipschitz ?? (kernels.dot(weights, setting.squaredNorms) || 1);
    return {
      step() {
        gradient(setting.x);
        kernels.axpy(-1 / (options.tau * L), g, setting.x);
      },
    };
  },
};

const searchOptions = z.strictObject({
  gamma: z
    .number()
    .positive()
    .optional()
    .describe("Each search's first τ. Default: a quarter of the last one taken."),
  eta: z.number().gt(1).default(2).describe('The factor by which a failed trial raises τ.'),
  weights: weightsOption,
});

export const msfpBacktracking: FeasibilityMethod<typeof searchOptions> = {
  ...common,
  id: 'msfp-backtracking',
  summary: 'Gradient descent on the squared distances, with a searched step.',
  options: searchOptions,
  begin(setting, { gamma, eta, ...options }) {
    const { stack, x } = setting;
    const { weights, sets, image, r, g, gradient } = proximity(setting, options.weights);
    const [h, trial, misfit] = [stack.zeros(), stack.zeros(), new Float64Array(1)];
    const mostTrials = Math.min(1e4, 60 / Math.log2(eta));
    let last = setting.saved?.last as number | undefined;
    return {
      step() {
        const [before, slope] = gradient(x);
        if (!(slope > 0)) return;
        stack.apply(g, h);
        let τ = gamma ?? (last ? last / 4 : slope / before);
        for (let count = 0; count < mostTrials; count++, τ *= eta) {
          kernels.combine(1, image.all, -1 / τ, h.all, trial.all);
          sets.excess(trial, r);
          stack.domain.comm.allreduce(misfit.fill(stack.squares(r, weights)));
          if (misfit[0] > before - slope / τ) continue;
          last = τ;
          return kernels.axpy(-1 / τ, g, x);
        }
      },
      save: () => ({ last }),
    };
  },
};
