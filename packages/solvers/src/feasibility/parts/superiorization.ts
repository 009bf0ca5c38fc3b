import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import type { FeasibilityProblem } from '../problem.js';
import { below } from './listing.js';

export const superiorizationOptions = {
  push: z
    .number()
    .positive()
    .default(0.05)
    .describe('With `superiorize`: the length of the first perturbation, as a share of ‖x‖.'),
  decay: below(1).default(0.995).describe('Each perturbation is this share of the one before.'),
};

/** A function is smoothed over this share of its argument's size, to give it a gradient. */
const SMOOTHING = 1e-3;

/**
 * Summable perturbations that point down a function (Censor, Davidi and Herman, 2010), along the
 * gradient of its Moreau envelope. `add` puts the one for step `count` at x into `e`.
 */
export function superiorization(
  { operator, functions }: NonNullable<FeasibilityProblem['superiorize']>,
  { push, decay }: { push: number; decay: number },
): (x: Float64Array, count: number, e: Float64Array) => void {
  const [image, moved, pull] = [0, 1, 2].map(() => new Float64Array(operator.rows));
  const descent = new Float64Array(operator.columns);
  return (x, count, e) => {
    operator.apply(x, image);
    const value = functions.reduce((sum, f) => sum + f.value(image), 0);
    const step = (SMOOTHING * kernels.dot(image, image)) / Math.abs(value);
    if (!(step > 0 && step < Infinity)) return;
    pull.fill(0);
    for (const f of functions) {
      f.prox(image, step, moved);
      kernels.axpy(-1, image, moved);
      kernels.axpy(1, moved, pull);
    }
    operator.applyAdjoint(pull, descent);
    const factor = Math.sqrt(kernels.dot(x, x) / kernels.dot(descent, descent));
    if (factor < Infinity) kernels.axpy(push * decay ** count * factor, descent, e);
  };
}
