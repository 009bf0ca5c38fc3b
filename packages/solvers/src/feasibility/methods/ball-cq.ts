// Inertial CQ for several output sets, each relaxed to a ball (Thuy and Nghia, Algorithms 3.1 to
// 3.3). A step moves toward the most violated output set, and then projects on the relaxed C, the
// first set on x itself. The paper compares distances in different units and damps the step by an
// absolute amount; by default the distances here are weighed, nothing is damped, and an output set
// goes before C, which the projection deals with anyway. Without `nearest` there is no viscosity.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { Inertia, inertiaOptions } from '../../routines/inertia.js';
import { Viscosity, VISCOSITY_TOLERANCE, viscosityOptions } from '../../routines/viscosity.js';
import type { FeasibilityMethod } from '../method.js';
import { below, weightsOf, weightsOption } from '../parts/listing.js';
import { dampingOption, mostViolated, selectiveListing } from '../parts/most-violated.js';
import { relaxationOf, Relaxations, relaxOption } from '../parts/relaxation.js';
import { twoSets } from '../parts/two-sets.js';

const options = z.strictObject({
  rho: below(2).default(1).describe('ρ, the relaxation of the step.'),
  damping: dampingOption,
  halfspaces: z
    .enum(['none', 'outputs', 'input'])
    .default('none')
    .describe('The sets to relax to half-spaces and not to balls.'),
  outputsFirst: z
    .boolean()
    .default(true)
    .describe('Step toward C only if no output set is violated.'),
  relax: relaxOption,
  weights: weightsOption,
  ...inertiaOptions(0.5),
  ...viscosityOptions,
});

export const ballCq: FeasibilityMethod<typeof options> = {
  ...selectiveListing,
  id: 'ball-cq',
  summary: 'Inertial CQ on the most violated set, relaxed to a ball. With `nearest`, tol is 1e-3.',
  paper: 'Thuy and Nghia, inertial ball-relaxed CQ for multiple output sets',
  options,
  abilities: ['levels', 'nearest'],
  projectsDirectly: true,
  nearestTolerance: VISCOSITY_TOLERANCE,
  begin(setting, { rho, damping, relax, halfspaces, ...rest }) {
    const { x, nearest, saved } = setting;
    const { domain } = setting.stack;
    const { C: input, A } = twoSets(setting);
    const C = relaxationOf(input, { relax, round: halfspaces !== 'input' });
    const Q = new Relaxations(A.pieces, { relax, round: halfspaces !== 'outputs' });
    const weights = weightsOf(setting, rest.weights);
    const viscosity = nearest && new Viscosity(domain, nearest, rest, saved);
    // The inertia must die out faster than the viscosity.
    const decay = (count: number) => (viscosity ? 1 / ((count + 1) ** 2 + 1) : (count + 1) ** -1.1);
    const inertia = new Inertia(domain, { ...rest, firstSteps: 1, decay }, x, saved);
    const [w, d, r0] = [domain.zeros(), domain.zeros(), domain.zeros()];
    const [image, before, r] = [A.zeros(), A.zeros(), A.zeros()];
    let fresh = true;

    /** Leaves the direction in `d`, and gives ℓ². */
    function aim(): number {
      const { squares, score } = mostViolated(A, r, weights, d);
      if (rest.outputsFirst && score > 0) return squares;
      C.excess(w, r0);
      const own = domain.dot(r0, r0);
      if (own < score) return squares;
      d.set(r0);
      return own;
    }

    return {
      step(count) {
        A.apply(x, image);
        Q.freeze(image);
        C.freeze(x);
        const θ = inertia.move(x, count, w);
        kernels.axpy(1, x, w);
        if (fresh) A.apply(w, before);
        else kernels.combine(1 + θ, image.all, -θ, before.all, before.all);
        Q.excess(before, r);
        before.all.set(image.all);
        fresh = false;

        const squares = aim();
        const γ = squares > 0 ? (rho * squares) / (domain.dot(d, d) + damping || Infinity) : 0;
        viscosity?.fade(count);
        viscosity?.note(count, γ, d, w, squares);
        kernels.axpy(-γ, d, w);
        C.excess(w, r0);
        viscosity?.note(count, 1, r0, w, domain.dot(r0, r0));
        kernels.axpy(-1, r0, w);
        if (viscosity) viscosity.blend(count, x, w, x);
        else x.set(w);
      },
      optimality: viscosity && (() => viscosity.residual(x)),
      save: () => ({ ...inertia.save(), ...viscosity?.save() }),
    };
  },
};
