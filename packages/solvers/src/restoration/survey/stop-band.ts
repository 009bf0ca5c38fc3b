import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  blurPower,
  SpectralFilter,
  Strips,
  type BlurKernel,
  type ImageBoundary,
} from '@proxfleet/operators/internal';
import type { WholeImage } from './tiles.js';

/** Frequencies whose power the blur cuts to less than this hold next to none of the picture. */
const STOPPED = 1e-5;
/** With fewer such frequencies than this, their mean says little. */
const FEWEST = 200;

/**
 * The deviation of whatever the image holds where its blur would have left nothing: noise, and the
 * error of a wrong kernel or boundary, which deblurring magnifies just as much. The sharp picture's
 * amplitude at those frequencies is taken to be below `amplitude`. Zero if the blur stops too few.
 */
export function stopBandDeviation(
  image: WholeImage,
  kernel: BlurKernel,
  boundary: ImageBoundary,
  amplitude: number,
): number {
  const filter = new SpectralFilter(new Strips(new SoloCommunicator(), image), boundary);
  const power = blurPower(kernel, filter);
  const stopped = power.map((gain) => Number(gain < STOPPED));
  const count = kernels.sum(stopped);
  if (count < FEWEST) return 0;
  const rest = image.values.slice();
  filter.apply(stopped, rest);
  const variance = (kernels.dot(rest, rest) / rest.length) * (power.length / count);
  const leaked = (amplitude ** 2 * kernels.dot(stopped, power)) / count;
  return Math.sqrt(Math.max(0, variance - leaked));
}
