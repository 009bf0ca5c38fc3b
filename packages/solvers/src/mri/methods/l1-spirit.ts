// Cartesian ℓ1-SPIRiT by alternating projections (Murphy et al., 2012): make the coil images
// consistent, shrink their wavelets jointly, and put the samples back. The answer is a fixed point.
//
// Departure: G is no projection, and the classical step m ← G·m can diverge. The default is the
// proximal step m ← (I + β(G − I)ᴴ(G − I))⁻¹·m, with which the whole map is nonexpansive.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import {
  calibrationOptions,
  damped,
  inconsistency,
  plusIdentity,
  spiritRefusal,
  squared,
} from '../calibration/spirit.js';
import {
  BY_SLICES,
  cartesianOnly,
  type MriMethod,
  type Reconstruction,
  type SliceRun,
} from '../method.js';
import { Mixers } from '../mixers.js';
import type { Volume } from '../volume.js';
import { waveletOptions, WaveletShrinkage } from '../wavelet-shrinkage.js';

const DEFAULT_LAMBDA = 0.003;

const options = z.strictObject({
  consistency: z
    .enum(['damped', 'plain'])
    .default('damped')
    .describe('damped, or plain for the classical step.'),
  beta: z.number().min(0).default(3).describe('The strength of the damped step.'),
  ...calibrationOptions,
  ...waveletOptions,
});

function begin(volume: Volume, settings: z.output<typeof options>): Reconstruction {
  const { coils, pixels, data, acquisitions } = volume;
  const { lambda = DEFAULT_LAMBDA } = data;
  const { wavelet: family, levels, consistency, beta } = settings;
  const shrinkage = new WaveletShrinkage(data.shape, coils, { family, levels });
  const [rowsOf, mixers] = [inconsistency(volume, settings), new Mixers(volume)];
  const { normal } = acquisitions.plain.sampling();
  const space = coils.space(pixels);
  const [difference, sampled] = [space.zeros(), new Float64Array(2 * pixels)];

  const runs = volume.slices.map((slice): SliceRun => {
    const mix = mixers.of(
      consistency === 'plain'
        ? plusIdentity(rowsOf(slice), coils.total)
        : damped(squared(rowsOf(slice), coils.total), coils.total, beta),
    );
    const zeroFilled = volume.backProjected(slice.samples, acquisitions.plain);
    // The next point is always known, so that the residual is that of m itself.
    const [m, next] = [space.zeros(), zeroFilled.slice()];
    function step(): void {
      m.set(next);
      mix(m, next);
      shrinkage.apply(lambda * volume.peak, next, next);
      coils.each([next, zeroFilled], (image, measured) => {
        normal(image, sampled);
        kernels.axpy(-1, sampled, image);
        kernels.axpy(1, measured, image);
      });
    }
    step();
    return {
      state: [],
      coilState: [m, next],
      step,
      figures() {
        kernels.combine(1, next, -1, m, difference);
        return { residual: space.dot(difference, difference), scale: space.dot(m, m) };
      },
      image: () => coils.rootSumOfSquares(m, new Float64Array(pixels)),
    };
  });
  const monotone = consistency === 'damped';
  return { runs, goal: 'fixed-point', interval: 5, monotone, details: { lambda } };
}

export const l1Spirit: MriMethod<typeof options> = {
  id: 'l1-spirit',
  kinds: ['mri'],
  summary: 'Cartesian ℓ1-SPIRiT by alternating projections, with no coil maps',
  paper: 'Murphy et al. (2012)',
  partitions: {
    coils: 'one allgather of the coil images and one allreduce of an image',
    slices: BY_SLICES,
  },
  serial: "the calibration's inverse, and making a slice's matrices",
  tolerance: 1e-4,
  options,
  unknown: 'coil images',
  refuses: (data, settings) => cartesianOnly(data) ?? spiritRefusal(data, settings),
  begin,
};
