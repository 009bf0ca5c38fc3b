import { chooseMethod } from '../method.js';
import { parallelViscosity } from './parallel-viscosity.js';
import type { FixedPointProblem } from './problem.js';

export const fixedPointMethods = [parallelViscosity];

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function chooseFixedPointMethod({ maps, nearest }: FixedPointProblem, id = 'auto') {
  const splitting = maps.find(({ type }) => ['jacobi', 'gauss-seidel', 'sor'].includes(type));
  const refusal = () =>
    nearest && splitting
      ? `cannot find the nearest point with ${splitting.name}, as a splitting may lengthen distances`
      : undefined;
  return chooseMethod('fixed-point', fixedPointMethods, refusal, id);
}
