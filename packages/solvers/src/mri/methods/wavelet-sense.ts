// SENSE with an ℓ1 penalty on wavelet details, by FISTA with random shifts ("cycle spinning";
// Figueiredo and Nowak, 2003). A step shrinks in two bases, each newly shifted, and takes the mean,
// so no one objective is minimised: the answer is that of a fixed schedule. The threshold starts
// high and falls, which fills in k-space in fewer steps than the final threshold alone would.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { noiseLevel } from '../calibration/statistics.js';
import { Coils } from '../coils.js';
import { encodingsOf, type Encoding } from '../encoding.js';
import { BY_SLICES, type MriMethod, type Reconstruction, type SliceRun } from '../method.js';
import type { Volume } from '../volume.js';
import { levelsFor, WaveletShrinkage } from '../wavelet-shrinkage.js';

const FAMILIES = ['haar', 'db2'] as const;
const FIRST_LAMBDA = 0.02;
const LEAST_LAMBDA = 4e-4;
/** The share of the steps over which the threshold falls. */
const FALLING = 0.6;
/** The threshold over the noise level; less where that may be mostly signal. */
const NOISE_SHARE = { known: 0.22, bounded: 0.04 };

const options = z.strictObject({
  steps: z
    .int()
    .min(1)
    .max(100_000)
    .optional()
    .describe('The length of the schedule. Default: 50, or 100 for one coil.'),
});

function weightFor({ data, peak, comm }: Volume): Reconstruction['details'] & { lambda: number } {
  if (data.lambda !== undefined) return { lambda: data.lambda };
  const level = Float64Array.of(data.noise ?? noiseLevel(data));
  comm.allreduce(level, 'max');
  const known = data.noise !== undefined || data.coils > 1;
  const share = known ? NOISE_SHARE.known : NOISE_SHARE.bounded;
  const lambda = Math.max(LEAST_LAMBDA, (share * level[0]) / peak);
  return known ? { lambda, noise: level[0] } : { lambda };
}

/** Gives the step's denoiser, which is the same for every slice and on every rank. */
function denoiser({ data: { shape }, pixels, peak }: Volume, lambda: number, length: number) {
  const random = new Random(1);
  const period = 2 ** levelsFor(shape);
  const bases = FAMILIES.map((family) => {
    const shifts = new Int32Array(shape.length);
    const draws = Array.from({ length }, () => shape.map(() => random.integer(period)));
    const whole = new Coils(new SoloCommunicator(), 1);
    return { shifts, draws, shrinkage: new WaveletShrinkage(shape, whole, { family, shifts }) };
  });
  const shrunk = new Float64Array(2 * pixels);
  return (steps: number, stepSize: number, v: Float64Array, out: Float64Array) => {
    const early = Math.max(0, 1 - steps / (FALLING * length));
    const weight = Math.max(lambda, FIRST_LAMBDA) ** early * lambda ** (1 - early);
    out.fill(0);
    for (const { shifts, draws, shrinkage } of bases) {
      shifts.set(draws[steps]);
      shrinkage.apply(stepSize * weight * peak, v, shrunk);
      kernels.axpy(1 / bases.length, shrunk, out);
    }
  };
}

/** 1 where some coil sees the pixel. Elsewhere the data says nothing, and the image is kept zero. */
function supportOf({ volume, maps }: Encoding): Float64Array {
  const power = new Float64Array(volume.pixels);
  volume.coils.power(maps, power);
  kernels.shrinkingFactors(0, power);
  return power;
}

function begin(volume: Volume, settings: z.output<typeof options>): Reconstruction {
  const { steps: length = volume.coils.total > 1 ? 50 : 100 } = settings;
  const details = weightFor(volume);
  const denoise = denoiser(volume, details.lambda, length);
  const stepSize = 1 / volume.acquisitions.compensated.bound();
  const [v, next] = [new Float64Array(2 * volume.pixels), new Float64Array(2 * volume.pixels)];

  const runs = encodingsOf(volume).map((encoding): SliceRun => {
    const support = supportOf(encoding);
    const x = volume.start(encoding.slice, encoding.backProjection);
    const p = x.slice();
    const change = Float64Array.of(kernels.dot(x, x));
    return {
      state: [x, p, change],
      step(steps) {
        encoding.normal(p, v);
        kernels.combine(1, p, -stepSize, v, v);
        kernels.axpy(stepSize, encoding.backProjection, v);
        denoise(steps, stepSize, v, next);
        kernels.weighImages(support, next);
        kernels.combine(1, next, -1, x, v);
        kernels.combine(1, next, steps / (steps + 3), v, p);
        x.set(next);
        change[0] = kernels.dot(v, v);
      },
      figures: (steps) => ({
        residual: change[0],
        scale: Math.max(change[0], kernels.dot(x, x)),
        unfinished: Number(steps < length),
      }),
      image: () => x,
    };
  });
  return { runs, goal: 'schedule', details };
}

export const waveletSense: MriMethod<typeof options> = {
  id: 'wavelet-sense',
  kinds: ['mri'],
  summary: 'SENSE with randomly shifted ℓ1-wavelets and a weight from the noise level',
  paper: 'Figueiredo and Nowak (2003), with ESPIRiT maps after Uecker et al. (2014)',
  partitions: { coils: 'one allreduce of an image', slices: BY_SLICES },
  serial: 'the wavelet shrinkage of a slice',
  tolerance: 1e-6,
  options,
  unknown: 'image',
  refuses: () => undefined,
  begin,
};
