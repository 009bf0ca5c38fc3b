import { IMAGE_PENALTIES } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { file, inMemory, isObject } from '../schema/arrays.js';
import { sharedFields } from '../schema/shared-fields.js';

/** An array that a program holds, with its last axis contiguous. */
export interface PixelArray {
  shape: readonly number[];
  values: Float64Array | Float32Array | Uint8Array | Uint8ClampedArray | Uint16Array;
}

const ARRAY_TYPES = [Float64Array, Float32Array, Uint8Array, Uint8ClampedArray, Uint16Array];

const pixels = [
  file,
  z.array(z.array(z.number())),
  inMemory<PixelArray>(
    (value) =>
      isObject(value) &&
      Array.isArray(value.shape) &&
      value.shape.every((length) => Number.isInteger(length) && length >= 0) &&
      ARRAY_TYPES.some((type) => value.values instanceof type),
  ),
] as const;

export const restorationJob = z.strictObject({
  kind: z.literal('restoration'),
  image: z
    .union(pixels, { error: 'expected a file name or a list of rows' })
    .describe('The damaged image g: a PNG, an array file, or a list of rows.'),
  blur: z
    .union([z.string().regex(/^(none$|gaussian(:|$))/), ...pixels], {
      error: 'expected none, gaussian:SIGMA, a file name or a list of rows',
    })
    .default('none')
    .describe('H: `none`, `gaussian:SIGMA` in pixels, or a kernel, which is divided by its sum.'),
  boundary: z
    .enum(['reflect', 'periodic'])
    .default('reflect')
    .describe("What the blur saw beyond the image's edges."),
  noise: z
    .enum(['gaussian', 'impulse', 'mixed'])
    .optional()
    .describe(
      'It sets the loss. Default: `gaussian`, or `mixed` if impulses show and `lambda` is not given.',
    ),
  penalty: z
    .enum(IMAGE_PENALTIES)
    .optional()
    .describe('Default: `tv`, or `anisotropic-tv` for the methods that take no other.'),
  lambda: z
    .number()
    .min(0)
    .optional()
    .describe("The penalty's weight. Default: from the estimated noise."),
  positive: z.boolean().default(false).describe('Require x ≥ 0.'),
  ...sharedFields,
  tol: sharedFields.tol.describe("The certificate to reach. Default: the method's, 1e-3 or 1e-4."),
  start: sharedFields.start.describe("The first point, in the image's shape. Default: the image."),
});

export type RestorationJob = z.output<typeof restorationJob>;
export type PixelInput = RestorationJob['image'];
