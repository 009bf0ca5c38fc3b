import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { Lanczos, type Product } from './lanczos.js';
import type { ShardedOperator } from './sharded-operator.js';

/** A symmetric map on a space. It overwrites `out`, and may be collective. */
export type SymmetricMap = (x: Float64Array, out: Float64Array) => void;

export interface NormOptions {
  /** Ends once the estimate changes by less than this share. */
  tolerance?: number;
  maxSteps?: number;
  /** Asked after each step; it must answer alike on every rank. */
  interrupted?: () => boolean;
}

type Products = Pick<ShardedOperator, 'domain' | 'range' | 'apply' | 'applyAdjoint'>;

/** Estimates ‖A‖² from below, at one allreduce a step. */
export function estimateSquaredNorm(operator: Products, options?: NormOptions): number {
  const y = operator.range.zeros();
  const normal: Product = (x, image) => {
    const square = Float64Array.of(kernels.dot(x, x));
    operator.apply(x, y, square);
    const form = Float64Array.of(kernels.dot(y, y));
    operator.applyAdjoint(y, image, form);
    return [square[0], form[0]];
  };
  return settledLargest(new Lanczos(operator.domain, normal), options);
}

/** Estimates the norm of a semidefinite map from below. */
export function largestEigenvalue(space: Space, map: SymmetricMap, options?: NormOptions): number {
  return settledLargest(new Lanczos(space, productOf(space, map)), options);
}

/** Estimates both ends of a map's spectrum from within. */
export function extremeEigenvalues(
  space: Space,
  map: SymmetricMap,
  { tolerance = 1e-4, maxSteps = 5000, interrupted }: NormOptions = {},
): [least: number, largest: number] {
  const lanczos = new Lanczos(space, productOf(space, map));
  let previous = [NaN, NaN];
  // A small eigenvalue creeps for many steps, so it is compared over ever longer stretches.
  for (let nextLook = 4; lanczos.step() && lanczos.steps < maxSteps && !interrupted?.();) {
    if (lanczos.steps < nextLook) continue;
    const ends = [lanczos.least, lanczos.largest];
    if (ends.every((end, k) => Math.abs(end - previous[k]) <= tolerance * Math.abs(end))) break;
    [previous, nextLook] = [ends, 1.25 * lanczos.steps + 2];
  }
  return [lanczos.least, lanczos.largest];
}

function productOf(space: Space, map: SymmetricMap): Product {
  return (x, image) => {
    map(x, image);
    const sums = Float64Array.of(kernels.dot(x, x), kernels.dot(x, image));
    space.complete(sums);
    return [sums[0], sums[1]];
  };
}

function settledLargest(lanczos: Lanczos, options: NormOptions = {}): number {
  const { tolerance = 1e-3, maxSteps = 100, interrupted } = options;
  let estimate = 0;
  while (lanczos.step()) {
    const previous = estimate;
    estimate = lanczos.largest;
    const rising = estimate - previous > tolerance * estimate;
    if (!rising || lanczos.steps >= maxSteps || interrupted?.()) break;
  }
  return estimate;
}
