// Douglas-Rachford on the indicator of C and f = ½·distance(Ax, Q)² (Hu, Dong, Tang and Rassias,
// 2022, Algorithm 1). The paper leaves f's proximal map open; here Nesterov's method finds it, from
// the last one, to a tenth of the step that it leads to.
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { interrupted } from '../../driver/verdict.js';
import { curvatureOf } from '../layout/norms.js';
import type { FeasibilityMethod } from '../method.js';
import { below, weightsOf, weightsOption } from '../parts/listing.js';
import { Relaxations } from '../parts/relaxation.js';
import { twoSets } from '../parts/two-sets.js';
import { douglasRachfordListing } from './dr-linearized.js';

const MOST_INNER_STEPS = 200;

const options = z.strictObject({
  alpha: below(2).default(1).describe('α, the relaxation.'),
  kappa: z.number().positive().default(10).describe('λ·‖A‖², for the proximal step λ.'),
  weights: weightsOption,
});

export const drExact: FeasibilityMethod<typeof options> = {
  ...douglasRachfordListing,
  id: 'dr-exact',
  summary: 'Douglas-Rachford with an inner solve. Its points lie in C.',
  options,
  begin(setting, { alpha: α, kappa: κ, ...rest }) {
    const { x: y, saved } = setting;
    const { C, A } = twoSets(setting);
    const { domain } = A;
    const Q = new Relaxations(A.pieces);
    const weights = weightsOf(setting, rest.weights);
    const λ = κ / (curvatureOf(A, weights) || 1);
    const momentum = (Math.sqrt(1 + κ) - 1) / (Math.sqrt(1 + κ) + 1);
    const [x, z] = [saved?.x, saved?.z].map((it) =>
      it ? domain.restore(it as SavedVector) : y.slice(),
    );
    const [reflected, g, last, spare] = [0, 1, 2, 3].map(() => domain.zeros());
    const [image, r, sums] = [A.zeros(), A.zeros(), new Float64Array(2)];
    C.set.project?.(x, y);

    /** z = argmin λ·f(z) + ½‖z − reflected‖². */
    function proximal(): void {
      last.set(z);
      for (let step = 0; step < MOST_INNER_STEPS && !interrupted(domain.comm); step++) {
        A.apply(z, image);
        Q.excess(image, r);
        A.gradient(r, weights, g);
        kernels.combine(λ, g, 1, z, g);
        kernels.axpy(-1, reflected, g);
        kernels.combine(1, z, -1, y, spare);
        sums.set([kernels.dot(g, g), kernels.dot(spare, spare)]);
        domain.complete(sums);
        if (!(sums[0] > 0.01 * sums[1])) return;
        kernels.combine(1, z, -1 / (1 + κ), g, spare);
        kernels.combine(1 + momentum, spare, -momentum, last, z);
        last.set(spare);
      }
    }

    return {
      step() {
        kernels.combine(2, y, -1, x, reflected);
        proximal();
        kernels.axpy(α, z, x);
        kernels.axpy(-α, y, x);
        C.set.project?.(x, y);
      },
      save: () => ({ x: domain.save(x), z: domain.save(z) }),
    };
  },
};
