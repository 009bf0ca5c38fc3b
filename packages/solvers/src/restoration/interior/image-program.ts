import { kernels } from '@proxfleet/kernels/internal';
import { blurStencil, type Stencil } from '@proxfleet/operators/internal';
import type { RestorationProblem } from '../problem.js';
import type { AbsoluteProgram } from './program.js';
import { SparseInverse, type BandOfMatrix } from './sparse-inverse.js';

/** With the ℓ1 loss K = [λR; H] and k = [0; g]. With the squared loss K = λR, and the loss is smooth. */
export function imageProgram(problem: RestorationProblem): AbsoluteProgram {
  const { strips, differences: R, image, model, floor, rounding } = problem;
  const { lambda, positive } = model;
  const { space: domain } = strips;
  const H = blurStencil(strips, problem.kernel, model.boundary);
  const absolute = model.loss === 'l1';
  const range = strips.fields(R.planes + Number(absolute));
  const ofR = (y: Float64Array) => y.subarray(0, R.range.length);
  const ofH = (y: Float64Array) => y.subarray(R.range.length);
  const target = range.zeros();
  if (absolute) ofH(target).set(image);

  const { values } = problem.kernel;
  const meanSize = domain.total(kernels.weightedAbsolute(image)) / domain.dimension;
  const scale = meanSize / kernels.weightedAbsolute(values);
  const ones = domain.zeros().fill(1);
  let inverse: SparseInverse | undefined;
  return {
    ...{ domain, range, target, positive, scale, floor, rounding },
    level: positive ? scale : problem.mean / kernels.sum(values),
    smooth: absolute ? undefined : squaredLoss(problem, H),
    apply(f, out) {
      R.apply(f, ofR(out), lambda);
      if (absolute) H.apply(f, ofH(out));
    },
    applyAdjoint(y, out) {
      R.applyAdjoint(ofR(y), out, lambda);
      if (absolute) H.applyAdjoint(ofH(y), out, 1, out);
    },
    preconditioner(weights, diagonal, order) {
      const ofBounds: BandOfMatrix = (rows, columns, out) => {
        if (rows === 0 && columns === 0) kernels.axpy(1, diagonal, out);
      };
      const ofLoss = H.gram(absolute ? ofH(weights) : ones, 1);
      if (inverse?.order !== order) inverse = new SparseInverse(strips, order);
      inverse.update([ofBounds, ofLoss, R.gram(ofR(weights), lambda ** 2)]);
      return inverse.apply.bind(inverse);
    },
  };
}

function squaredLoss({ strips, image }: RestorationProblem, H: Stencil): AbsoluteProgram['smooth'] {
  const blurred = strips.space.zeros();
  return {
    evaluate(f, gradient) {
      H.apply(f, blurred, -1, image);
      H.applyAdjoint(blurred, gradient, -1);
      return 0.5 * strips.space.dot(blurred, blurred);
    },
    addCurvature(x, out) {
      H.apply(x, blurred);
      H.applyAdjoint(blurred, out, 1, out);
    },
  };
}
