// Restoration problems on one rank, in this thread.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { convolution, Strips } from '@proxfleet/operators/internal';
import { drive, RestorationProblem } from '@proxfleet/solvers/internal';
import { paperBlur } from '../../tools/bench/restoration/damage.js';
import { grid } from '../support/lasso.js';

export const whole = (height, width, channels = 1) =>
  new Strips(new SoloCommunicator(), { height, width, channels });

export function square(image, model) {
  const side = Math.sqrt(image.length);
  const defaults = { boundary: 'reflect', loss: 'squared-l2', penalty: 'tv', positive: false };
  return new RestorationProblem({ ...defaults, ...model }, whole(side, side), image);
}

export const run = (iteration, tolerance, maxIterations?) =>
  drive(iteration, new SoloCommunicator(), { tolerance, maxIterations });

/** A bar and a disc on 24 × 24 pixels, under the paper's blur, with noise on half of them. */
export function barAndDisc() {
  const clean = grid(24, 24, (i, j) => {
    if (i >= 4 && i < 12 && j >= 4 && j < 16) return 1;
    return (i - 16) ** 2 + (j - 16) ** 2 <= 16 ? 0.5 : 0;
  });
  const blurred = new Float64Array(576);
  const blur = convolution([24, 24], { shape: [7, 7], values: paperBlur.values }, 'reflect');
  blur.apply(Float64Array.from(clean.flat()), blurred);
  return blurred.map(
    (value, k) => value + (Math.sin((k + 1) ** 3) > 0 ? 0.1 * Math.sin((k + 1) ** 2) : 0),
  );
}

/** Its optima, from linear and quadratic programming. The paper's LMN is twice ours, at α = 2λ. */
export const OPTIMA = [
  { loss: 'l1', lambda: 0.1, positive: true, optimum: 24.1711207 },
  { loss: 'l1', lambda: 0.1, positive: false, optimum: 24.1672537 },
  { loss: 'squared-l2', lambda: 0.005, positive: true, optimum: 1.90052526 / 2 },
  { loss: 'squared-l2', lambda: 0.005, positive: false, optimum: 1.87750776 / 2 },
].map((model) => ({ ...model, kernel: paperBlur, penalty: 'anisotropic-tv' }));
