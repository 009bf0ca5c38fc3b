// ℓ1-SPIRiT on any trajectory, by ADMM with a circulant preconditioner (Weller, Ramani and Fessler,
// 2014). It minimises, over the coil images m,
//
//     ½‖Am − y‖² + (λ/2)‖(G − I)m‖² + γ·Σ‖(Rm)_l‖,
//
// where R stacks a wavelet transform and periodic differences, and a group l spans all coils.
// Departures: γ is relative to the data's peak, CG starts from the last point, and the run ends on
// the KKT conditions, where the paper has no rule.
import * as z from 'zod';
import { AdmmSlice, admmWorkspace } from '../admm-slice.js';
import {
  calibrationOptions,
  inconsistency,
  spiritRefusal,
  squared,
} from '../calibration/spirit.js';
import { BY_SLICES, type MriMethod } from '../method.js';
import { waveletOptions } from '../wavelet-shrinkage.js';

const DEFAULT_LAMBDA = 5e-4;

const options = z.strictObject({
  consistency: z.number().min(0).default(1).describe('The weight of ½‖(G − I)m‖².'),
  variant: z
    .enum(['exact', 'pcg', 'split-bregman'])
    .default('exact')
    .describe('The consistency step: exact, pcg, or split-bregman for no separate one.'),
  precondition: z.boolean().default(true).describe('Precondition the CG steps.'),
  muZ: z
    .number()
    .positive()
    .optional()
    .describe("The penalty on z = m. Default: the paper's rule."),
  muW: z
    .number()
    .positive()
    .optional()
    .describe("The penalty on w = Rm. Default: the paper's rule."),
  ...calibrationOptions,
  ...waveletOptions,
});

export const l1SpiritAdmm: MriMethod<typeof options> = {
  id: 'l1-spirit-admm',
  kinds: ['mri'],
  summary: 'ℓ1-SPIRiT with total variation on any trajectory, by preconditioned ADMM',
  paper: 'Weller, Ramani and Fessler (2014)',
  partitions: {
    coils: 'one allgather of the coil images and two allreduces of an image',
    slices: BY_SLICES,
  },
  serial: "the calibration's inverse, and making a slice's matrices",
  tolerance: 1e-3,
  options,
  unknown: 'coil images',
  refuses: (data, settings) =>
    data.lambda === 0 ? 'needs a positive weight' : spiritRefusal(data, settings),
  begin(volume, settings) {
    const { lambda = DEFAULT_LAMBDA, coils } = volume.data;
    const rowsOf = inconsistency(volume, settings);
    const shared = admmWorkspace(volume, { family: settings.wavelet, levels: settings.levels });
    const runs = volume.slices.map(
      (slice) =>
        new AdmmSlice(shared, slice, squared(rowsOf(slice), coils), lambda * volume.peak, settings),
    );
    return { runs, goal: 'minimum', interval: 5, details: { lambda } };
  },
};
