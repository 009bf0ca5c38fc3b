import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Operator } from './operator.js';

/**
 * How far `applyAdjoint` is from the adjoint of `apply`: the largest |⟨Ax, y⟩ − ⟨x, Aᵀy⟩| over a few
 * random pairs, as a share of such a product's usual size. A right pair gives about 1e-15.
 */
export function adjointError(operator: Operator, seed = 1): number {
  const random = new Random(seed);
  const draw = (size: number) =>
    Float64Array.from({ length: size * (operator.complex ? 2 : 1) }, () => random.normal());
  let worst = 0;
  for (let trial = 0; trial < 4; trial++) {
    const [x, y] = [draw(operator.columns), draw(operator.rows)];
    // The outputs start dirty, which exposes a product that adds to them.
    const [image, back] = [draw(operator.rows), draw(operator.columns)];
    operator.apply(x, image);
    operator.applyAdjoint(y, back);
    const error = Math.abs(kernels.dot(image, y) - kernels.dot(x, back));
    const usual = Math.sqrt(kernels.dot(image, image) + kernels.dot(back, back));
    worst = Math.max(worst, error === 0 ? 0 : error / usual);
  }
  return worst;
}
