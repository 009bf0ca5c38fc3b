import { kernels } from '@proxfleet/kernels/internal';
import { estimateSquaredNorm } from '@proxfleet/operators/internal';
import { interrupted } from '../driver/verdict.js';
import type { PursuitProblem } from './problem.js';

/**
 * Iterative hard thresholding (Blumensath and Davies, 2009): x becomes the K largest entries of
 * v = x + Aᵀ(b − Ax)/‖A‖², `steps` times and in place. It gives the v that would follow. Collective.
 */
export function hardThresholding(
  { constraint, magnitudes }: PursuitProblem,
  K: number,
  steps: number,
  x: Float64Array,
): Float64Array {
  const { operator, target } = constraint;
  const [v, residual] = [operator.domain.zeros(), operator.range.zeros()];
  const length = 1 / (operator.rowGram ?? estimateSquaredNorm(operator));
  for (let step = 0; ; step++) {
    operator.apply(x, residual);
    kernels.axpy(-1, target, residual);
    operator.applyAdjoint(residual, v);
    kernels.combine(1, x, -length, v, v);
    if (step === steps || interrupted(operator.comm)) return v;
    magnitudes.keepAbove(magnitudes.kthLargest(v, K + 1), v, x);
  }
}
