/**
 * Denoising by cyclic gradient projection on the dual: B = Rᵀ, the set bounds each pixel's
 * multipliers by λ, and the image is the residual f − Rᵀu. The certificate is the duality gap.
 */
import { kernels } from '@proxfleet/kernels/internal';
import { ratio } from '../../routines/ratio.js';
import { cycleOptions } from '../cyclic/cycle.js';
import { CyclicProjection, type ProjectedLeastSquares } from '../cyclic/engine.js';
import type { RestorationMethod } from '../method.js';
import { IMAGE_PENALTIES, type RestorationProblem } from '../problem.js';

function dualOf(problem: RestorationProblem): ProjectedLeastSquares {
  const { differences: R, strips, image, model } = problem;
  const [u, field] = [R.range.zeros(), R.range.zeros()];
  const [r, spare] = [strips.space.zeros(), strips.space.zeros()];
  return {
    u,
    space: R.range,
    L: model.penalty === 'second-order' ? 64 : 8,
    evaluate: () => R.applyAdjoint(u, r, -1, image),
    advance(length) {
      R.apply(r, u, length, u);
      problem.limit(u);
    },
    squares() {
      // Rᵀu has no mean, so the image's adds a constant, which would only blunt the guard.
      spare.set(r);
      kernels.addConstant(-problem.mean, spare);
      return strips.space.dot(spare, spare);
    },
    assess() {
      R.apply(r, field);
      kernels.combine(1, r, -1, image, spare);
      const sums = Float64Array.of(
        0.5 * kernels.dot(spare, spare),
        model.lambda * problem.roughness(field),
        kernels.dot(u, field),
      );
      strips.space.complete(sums);
      const [misfit, penalty, inner] = sums;
      const value = ratio(Math.max(0, penalty - inner), misfit + penalty);
      return { objective: misfit + penalty, certificate: { kind: 'duality-gap', value } };
    },
    solution: () => r,
  };
}

/** What its listings for restoration and for regression share. */
export const cyclicListing = {
  id: 'cyclic-gp',
  summary:
    'Gradient projection with cycles of very long steps, for denoising and for the ℓ1 ball, where tol is 1e-6.',
  paper: 'Setzer, Steidl and Morgenthaler (2011)',
  serial: 'In regression, vector updates on the replicated side.',
  options: cycleOptions,
};

export const cyclicGp: RestorationMethod<typeof cycleOptions> = {
  ...cyclicListing,
  kinds: ['restoration'],
  partitions: { strips: 'two exchanges of one row; four small allreduces a cycle' },
  tolerance: 1e-4,
  losses: ['squared-l2'],
  penalties: IMAGE_PENALTIES,
  images: 16,
  refuses({ blurred, positive, started }) {
    if (blurred) return 'only denoises, and cannot undo a blur';
    if (positive) return 'cannot keep the image positive';
    return started ? 'works on the dual problem, so it takes no start' : undefined;
  },
  begin: (problem, { options, saved }) => new CyclicProjection(dualOf(problem), options, saved),
};
