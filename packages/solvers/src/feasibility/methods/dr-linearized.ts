// Linearized Douglas-Rachford for x in C with Ax in Q (Hu, Dong, Tang and Rassias, 2022, equations
// 10 and 11 and Algorithm 3): the mean of a relaxed projection on C and a relaxed Polyak step toward
// Q. The paper allows each coefficient up to 2, but only their sum may be, which this form ensures.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { FeasibilityMethod, Setting, Stepper } from '../method.js';
import { below, listing, weightsOf, weightsOption } from '../parts/listing.js';
import { relaxationOf, Relaxations, relaxOption, type Relaxing } from '../parts/relaxation.js';
import { twoSets } from '../parts/two-sets.js';

export const douglasRachfordListing = {
  ...listing,
  paper: 'Hu, Dong, Tang and Rassias, 2022',
  serial: 'By sets or rows, the projection on C and the update of x.',
  abilities: [],
  projectsDirectly: true,
};

const options = z.strictObject({
  theta: below(2).default(1.59).describe('θ, the relaxation of the projection on C.'),
  rho: below(2).default(1.86).describe('ρ, the relaxation of the step toward Q.'),
  weights: weightsOption,
});

const beta = below(1).describe("β, the projection's share of the mean.");

function begin(
  setting: Setting,
  given: z.output<typeof options> & Partial<Relaxing> & { beta?: number },
): Stepper {
  const { theta: θ, rho: ρ, relax = 'none' } = given;
  const { x } = setting;
  const { C: input, A } = twoSets(setting);
  const [C, Q] = [relaxationOf(input, { relax }), new Relaxations(A.pieces, { relax })];
  const weights = weightsOf(setting, given.weights);
  const [a, g, image, r] = [A.domain.zeros(), A.domain.zeros(), A.zeros(), A.zeros()];
  const sums = new Float64Array(2);

  /** The β that guarantees the largest fall in the distance to a solution. */
  function bestShare(η: number, misfit: number, slope: number): number {
    sums.set([kernels.dot(a, a), kernels.dot(a, g)]);
    A.domain.complete(sums);
    const D = θ * (2 - θ) * sums[0];
    const E = ρ * (2 - ρ) * η * misfit;
    const M = θ * θ * sums[0] - 2 * θ * ρ * η * sums[1] + (ρ * η) ** 2 * slope;
    return M > 0 ? Math.min(Math.max(0.5 + (D - E) / (2 * M), 0.05), 0.95) : 0.5;
  }

  return {
    step() {
      C.freeze(x);
      C.excess(x, a);
      A.apply(x, image);
      Q.freeze(image);
      Q.excess(image, r);
      const [misfit, slope] = A.gradient(r, weights, g);
      const η = slope > 0 ? misfit / slope : 0;
      const β = given.beta ?? bestShare(η, misfit, slope);
      kernels.axpy(-β * θ, a, x);
      kernels.axpy(-(1 - β) * ρ * η, g, x);
    },
  };
}

const constant = options.extend({ beta: beta.default(0.37) });

export const drLinearized: FeasibilityMethod<typeof constant> = {
  ...douglasRachfordListing,
  id: 'dr-linearized',
  summary: 'The mean of a projection on C and a Polyak step toward Q.',
  options: constant,
  begin,
};

export const drLinearizedAdaptive: FeasibilityMethod<typeof options> = {
  ...douglasRachfordListing,
  id: 'dr-linearized-adaptive',
  summary: 'Linearized Douglas-Rachford with the best mean at each step.',
  options,
  begin,
};

const relaxed = options.extend({ beta: beta.optional(), relax: relaxOption });

export const drLinearizedRelaxed: FeasibilityMethod<typeof relaxed> = {
  ...douglasRachfordListing,
  id: 'dr-linearized-relaxed',
  summary: 'Linearized Douglas-Rachford on sets relaxed to half-spaces; β adapts unless given.',
  options: relaxed,
  abilities: ['levels'],
  begin,
};
