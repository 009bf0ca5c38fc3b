import { kernels } from '@proxfleet/kernels/internal';
import { checkEntries } from '../entries.js';
import type { ProxFunction } from '../function.js';

/** weight·Σ|x[i + 1] − x[i]|, with an exact proximal map. */
export function totalVariation(weight = 1): ProxFunction {
  checkEntries('weight', weight, 'finite and at least 0');
  let [work, even] = [new Float64Array(0), new Float64Array(0)];
  const proxDiagonal = (x: Float64Array, steps: Float64Array, out: Float64Array) => {
    if (work.length !== 8 * x.length) work = new Float64Array(8 * x.length);
    kernels.denoiseLine(weight, steps, x, out, work);
  };
  return {
    nonnegative: true,
    value(x) {
      let sum = 0;
      for (let i = 1; i < x.length; i++) sum += Math.abs(x[i] - x[i - 1]);
      return weight * sum;
    },
    prox(x, step, out) {
      if (even.length !== x.length) even = new Float64Array(x.length);
      proxDiagonal(x, even.fill(step), out);
    },
    proxDiagonal,
  };
}
