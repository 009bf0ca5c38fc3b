import type { NdArray } from '@proxfleet/formats';
import * as z from 'zod';
import { file, inMemory, isObject } from '../schema/arrays.js';
import { sharedFields } from '../schema/shared-fields.js';

export const MOST_COILS = 128;

const shape = z.array(z.int().min(1).max(8192)).min(2).max(3);

const held = inMemory<NdArray>(
  (value) =>
    isObject(value) &&
    Array.isArray(value.shape) &&
    value.shape.every((size) => Number.isInteger(size) && size >= 0) &&
    (value.order === 'row-major' || value.order === 'column-major') &&
    (value.values instanceof Float64Array || value.values instanceof Float32Array) &&
    typeof value.complex === 'boolean',
);

const array = z.union([file, held], {
  error: 'expected a file name, or in a program {shape, order, values, complex}',
});

const phantomScan = z.strictObject({
  type: z.literal('phantom'),
  shape: shape.default([256, 256]),
  coils: z.int().min(1).max(MOST_COILS).default(8),
  noise: z.number().min(0).default(0).describe('That of one sample; the head peaks at 1.'),
});

const generatedMask = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('radial'), rays: z.int().min(1).max(100_000) }),
  z.strictObject({
    type: z.literal('poisson-disc'),
    acceleration: z.number().min(1).max(100),
    calibration: z.int().min(0).default(24).describe('The side of the fully sampled centre.'),
  }),
]);

export const mriJob = z.strictObject({
  kind: z.literal('mri'),
  kspace: z
    .union([file, phantomScan, held], { error: 'expected a file name or {type: phantom}' })
    .describe(
      'Centred k-space with zeros where nothing was sampled, or the samples of a trajectory, or `{type: phantom, shape, coils, noise}`.',
    ),
  mask: z
    .union([file, generatedMask, held], { error: 'expected a file name or a {type: …} of mask' })
    .optional()
    .describe(
      'Nonzero where a sample is kept; or `{type: radial, rays}` or `{type: poisson-disc, acceleration, calibration}`.',
    ),
  coilAxis: z
    .union([z.int(), z.literal('none')], { error: 'expected a whole number or "none"' })
    .optional()
    .describe(
      "The axis of the coils, from 0 or from −1 for the last; or `none`. Default: the format's habit.",
    ),
  maps: array.optional().describe('Coil sensitivities. Default: estimated by ESPIRiT.'),
  calibration: array
    .optional()
    .describe("Centred Cartesian k-space, full at its centre. Default: the k-space's own centre."),
  trajectory: array
    .optional()
    .describe('The places of non-Cartesian samples, as 3 × …, in cycles per field of view.'),
  shape: shape
    .optional()
    .describe("The image's size, with a trajectory. Default: what the trajectory reaches."),
  lambda: z
    .number()
    .min(0)
    .max(1e6)
    .optional()
    .describe("The penalty's weight, as a share of the zero-filled image's peak. Default: chosen."),
  noise: z
    .number()
    .min(0)
    .optional()
    .describe('The standard deviation of one complex sample, if it is known.'),
  ...sharedFields,
});

export type MriJob = z.output<typeof mriJob>;
export type ArrayInput = z.output<typeof array>;
export type PhantomScan = z.output<typeof phantomScan>;
