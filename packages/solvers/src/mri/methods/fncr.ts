// Fast nonconvex reweighting (Lazzaro, Loli Piccolomini and Zama), for images with few nonzero
// differences: continuation in μ, round reweighting, round FISTA, round an edge-preserving filter.
//
// Departures: the paper's schedule is incomplete and depends on units, so here the weights are
// scaled to at most 1, κ = λψ′(0) is fixed, and every pass is equally long. The filter is by default
// one sweep, which is what the paper's tolerance leaves of its solver. The paper has one coil and
// real images; SENSE and complex images are extensions.
import { kernels } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { EdgeFilter } from '../edge-filter.js';
import { encodedPeak, encodingsOf } from '../encoding.js';
import {
  BY_SLICES,
  cartesianOnly,
  type MriMethod,
  type Reconstruction,
  type SliceRun,
} from '../method.js';
import { showsRealImage } from '../symmetry.js';
import type { Volume } from '../volume.js';

const DEFAULT_LAMBDA = 0.002;
const PASSES = 2;
const NARROWING = 0.8;
/** A stage that changes the image by less than this share is the last. */
const SETTLED = 1e-6;
/** θν. FISTA tolerates one sweep only below 2/3. */
const CONTRACTION = { sweep: 0.5, 'split-bregman': 0.8 };
/** Measured anatomy is not piecewise constant, and the later stages only harm it. */
const STAGES = { exact: 30, measured: 5 };

const options = z.strictObject({
  stages: z
    .int()
    .min(1)
    .optional()
    .describe('The most stages. Default: 30 for a real image or a given noise level, else 5.'),
  steps: z.int().min(1).default(40).describe('The steps in each of the two passes of a stage.'),
  real: z
    .boolean()
    .optional()
    .describe('Keep the image real. Default: if the k-space is conjugate symmetric.'),
  backward: z
    .enum(['sweep', 'split-bregman'])
    .default('sweep')
    .describe('The backward step: sweep or split-bregman.'),
  innerTol: z.number().positive().default(1e-4).describe('The tolerance of split-bregman.'),
});

function begin(volume: Volume, settings: z.output<typeof options>): Reconstruction {
  const { lambda = DEFAULT_LAMBDA, noise, shape } = volume.data;
  const { real = showsRealImage(volume.data), steps: passLength, backward } = settings;
  const { stages = real || noise !== undefined ? STAGES.exact : STAGES.measured } = settings;
  const stageLength = PASSES * passLength;
  const confine = (image: Float64Array) => {
    if (real) for (let k = 1; k < image.length; k += 2) image[k] = 0;
  };
  const encodings = encodingsOf(volume);
  for (const { backProjection } of encodings) confine(backProjection);
  const peak = encodedPeak(volume, encodings);
  const muAt = (steps: number) => peak * NARROWING ** Math.floor(steps / stageLength);
  const filter = new EdgeFilter(shape);
  const denoise =
    backward === 'sweep' ? filter.sweep.bind(filter) : filter.solver(settings.innerTol);
  const [v, next] = [new Float64Array(2 * volume.pixels), new Float64Array(2 * volume.pixels)];

  const runs = encodings.map((encoding): SliceRun => {
    const u = volume.start(encoding.slice, encoding.backProjection);
    const [p, stageStart, w] = [u.slice(), u.slice(), filter.inside.slice()];
    const [t, theta, change, unfinished] = [1, 0, kernels.dot(u, u), 1].map((it) =>
      Float64Array.of(it),
    );

    function endStage(steps: number): void {
      kernels.combine(1, u, -1, stageStart, v);
      stageStart.set(u);
      const settled = kernels.dot(v, v) <= SETTLED ** 2 * kernels.dot(u, u);
      const atNoise = noise !== undefined && muAt(steps) < 2 * noise;
      if (settled || atNoise || steps >= stages * stageLength) unfinished[0] = 0;
    }

    function step(steps: number): void {
      if (!unfinished[0]) return;
      if (steps % passLength === 0) {
        [t[0], theta[0]] = [1, CONTRACTION[backward] / filter.norm(w)];
        p.set(u);
      }
      encoding.normal(p, v);
      kernels.combine(1, p, -1, v, v);
      kernels.axpy(1, encoding.backProjection, v);
      confine(v);
      denoise(w, theta[0], lambda * peak, v, next);
      const later = (1 + Math.sqrt(1 + 4 * t[0] ** 2)) / 2;
      kernels.combine(1, next, -1, u, v);
      kernels.combine(1, next, (t[0] - 1) / later, v, p);
      u.set(next);
      [t[0], change[0]] = [later, kernels.dot(v, v)];
      if ((steps + 1) % passLength === 0) filter.reweigh(u, muAt(steps), w);
      if ((steps + 1) % stageLength === 0) endStage(steps + 1);
    }

    return {
      state: [u, p, stageStart, w, t, theta, change, unfinished],
      step,
      figures: () => ({
        residual: change[0],
        scale: Math.max(change[0], kernels.dot(u, u)),
        unfinished: unfinished[0],
      }),
      image: () => u,
      report: (image) => ({ squaredMisfit: encoding.squaredMisfit(image) }),
    };
  });
  return { runs, goal: 'schedule', details: { lambda, noise } };
}

export const fncr: MriMethod<typeof options> = {
  id: 'fncr',
  kinds: ['mri'],
  summary: 'Nonconvex reweighted total variation, for piecewise constant images from few samples',
  paper: 'Lazzaro, Loli Piccolomini and Zama',
  partitions: { coils: 'one allreduce of an image', slices: BY_SLICES },
  serial: "a slice's backward step, and so all of a slice with one coil",
  tolerance: 1e-6,
  options,
  unknown: 'image',
  refuses: cartesianOnly,
  begin,
};
