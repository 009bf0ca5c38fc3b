// A step toward the most violated set, with viscosity toward `nearest` (Thuy and Nghia, 2022,
// Algorithm 3.2). The paper compares distances in different units and damps the step by an absolute
// amount; by default the distances here are weighed and nothing is damped. Without `nearest` there
// is no viscosity, and the method is greedy projection.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { Viscosity, VISCOSITY_TOLERANCE, viscosityOptions } from '../../routines/viscosity.js';
import type { FeasibilityMethod } from '../method.js';
import { below, weightsOf, weightsOption } from '../parts/listing.js';
import { dampingOption, mostViolated, selectiveListing } from '../parts/most-violated.js';
import { Relaxations } from '../parts/relaxation.js';

const options = z.strictObject({
  rho: below(2).default(1).describe('ρ, the relaxation of the step.'),
  damping: dampingOption,
  weights: weightsOption,
  ...viscosityOptions,
});

export const selectiveViscosity: FeasibilityMethod<typeof options> = {
  ...selectiveListing,
  id: 'selective-viscosity',
  summary: 'Steps toward the most violated set. With `nearest`, tol is 1e-3.',
  paper: 'Thuy and Nghia, 2022',
  options,
  abilities: ['nearest'],
  nearestTolerance: VISCOSITY_TOLERANCE,
  begin(setting, { rho, damping, ...rest }) {
    const { stack, x, nearest } = setting;
    const { domain } = stack;
    const sets = new Relaxations(stack.pieces);
    const weights = weightsOf(setting, rest.weights);
    const viscosity = nearest && new Viscosity(domain, nearest, rest, setting.saved);
    const [image, r, g] = [stack.zeros(), stack.zeros(), domain.zeros()];
    return {
      step(count) {
        stack.apply(x, image);
        sets.excess(image, r);
        const { squares } = mostViolated(stack, r, weights, g);
        const γ = (rho * squares) / (domain.dot(g, g) + damping || Infinity);
        if (!viscosity) return kernels.axpy(-γ, g, x);
        viscosity.fade(count);
        viscosity.note(count, γ, g, x, squares);
        kernels.combine(1, x, -γ, g, g);
        viscosity.blend(count, x, g, x);
      },
      optimality: viscosity && (() => viscosity.residual(x)),
      save: () => viscosity?.save() ?? {},
    };
  },
};
