// The constants were fitted to the weights of least squared error on seventeen public
// pictures, under Gaussian, box and motion blurs, noise up to a fifth of white, and up to 50% impulses.
import { kernels } from '@proxfleet/kernels/internal';
import type { RestorationModel } from '../problem.js';
import type { Survey } from './survey.js';

export function chooseWeight(
  { deviation, impulses, coarse, calm }: Survey,
  { kernel, loss, penalty }: Pick<RestorationModel, 'kernel' | 'loss' | 'penalty'>,
  channels: number,
): number {
  // The share of white noise that the blur's adjoint lets through: 1 for no blur.
  const sharpness = kernel ? Math.min(1, Math.sqrt(kernels.dot(kernel.values, kernel.values))) : 1;
  const softness = 1 - sharpness;
  // Near 0 where the picture is rich beside its noise, and near 1 where there is little else.
  const noisiness = deviation < coarse ? deviation / coarse : 1;
  // Well below 1 only if texture covers nearly all of the picture.
  const plainness = deviation < 1.05 * calm ? deviation / calm : 1.05;
  const forGreyTv =
    loss === 'squared-l2'
      ? 0.88 *
        deviation *
        sharpness ** 0.58 *
        noisiness ** (0.25 + 0.4 * softness) *
        plainness ** (1.7 * sharpness ** 2)
      : 0.54 *
        sharpness ** 1.87 *
        Math.exp(impulses * (1.1 + 4 * softness) + noisiness * (0.35 + 3.9 * softness));
  if (penalty === 'anisotropic-tv') return 0.75 * forGreyTv;
  // One length over all channels is less than the sum of theirs.
  const weight = forGreyTv * channels ** 0.3;
  return penalty === 'tv' ? weight : 0.45 * sharpness ** 0.35 * weight;
}
