import { kernels } from '@proxfleet/kernels';
import type { ShardedOperator } from './sharded-operator.js';

export interface NormOptions {
  /** Ends once a step raises the estimate by less than this share. */
  tolerance?: number;
  maxSteps?: number;
  /** Asked after each step; it must answer alike on every rank. */
  interrupted?: () => boolean;
}

/** Estimates ‖A‖² from below by power iteration, at one allreduce a step. */
export function estimateSquaredNorm(
  operator: Pick<ShardedOperator, 'domain' | 'range' | 'apply' | 'applyAdjoint'>,
  { tolerance = 1e-3, maxSteps = 100, interrupted }: NormOptions = {},
): number {
  const { domain, range } = operator;
  const [x, y] = [domain.zeros(), range.zeros()];
  // The start depends on global indices alone, so the estimate does not depend on the sharding.
  const width = domain.complex ? 2 : 1;
  let local = 0;
  for (const [start, end] of domain.map.runs) {
    for (let i = start * width; i < end * width; i++)
      x[local++] = ((i * Math.SQRT2 + 0.3) ** 2 % 1) - 0.4;
  }
  const squares = new Float64Array(1);
  let estimate = 0;
  for (let step = 0; step < maxSteps; step++) {
    squares[0] = kernels.dot(x, x);
    operator.apply(x, y, squares);
    const before = squares[0];
    squares[0] = kernels.dot(y, y);
    operator.applyAdjoint(y, x, squares);
    const previous = estimate;
    estimate = squares[0] / before || 0;
    if (!(estimate - previous > tolerance * estimate) || interrupted?.()) break;
    kernels.combine(1 / (estimate * Math.sqrt(before)), x, 0, x, x);
  }
  return estimate;
}
