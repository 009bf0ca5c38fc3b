import type { Matrix } from '@proxfleet/core';
import type { FileReference } from '@proxfleet/formats';
import { WAVELETS, type Operator } from '@proxfleet/operators/internal';
import * as z from 'zod';
import { file, inMemory, isCode, isObject, vector } from './arrays.js';

export const size = z.int().min(1).max(250_000_000);
export const shape = z.array(size).min(1).max(3);

const row = z.array(z.number());
const plane = z.array(row);
const NOT_NESTED = { error: 'expected nested lists of numbers or a file name' };
const kernel = z.union([row, plane, z.array(plane), file], NOT_NESTED);
const kernels = z.union([plane, z.array(plane), z.array(z.array(plane)), file], NOT_NESTED);
const boundary = z
  .enum(['zero', 'periodic', 'reflect'])
  .default('zero')
  .describe('What lies beyond the edges of the image.');

const transform = {
  size: size.optional().describe('The length of x, if it has one axis.'),
  shape: shape.optional().describe('The shape of x, if it is an image or a volume.'),
  axes: z
    .array(z.int().min(0))
    .min(1)
    .optional()
    .describe('The axes to transform, counting from 0; by default all.'),
  rows: vector
    .optional()
    .describe('The coefficients to keep, as indices from 0 or a mask; by default all.'),
};

const fourier = {
  ...transform,
  centered: z.boolean().optional().describe('Puts the origin of both sides in the middle.'),
  real: z
    .boolean()
    .optional()
    .describe('x is real, and each coefficient makes two rows: its real and its imaginary part.'),
};

const transforms = [
  z.strictObject({ type: z.literal('dct'), ...transform }),
  z.strictObject({ type: z.literal('fourier'), ...fourier }),
  z.strictObject({ type: z.literal('fft'), ...fourier }),
  z.strictObject({
    type: z.literal('wavelet'),
    ...transform,
    family: z.enum(WAVELETS).optional().describe('By default db2, which has four taps.'),
    levels: z
      .int()
      .min(1)
      .optional()
      .describe('By default as many as leave the coarse band at least 8 long.'),
  }),
] as const;

const simple = [
  ...transforms,
  z.strictObject({ type: z.literal('identity'), size }),
  z.strictObject({ type: z.literal('diagonal'), values: vector, size: size.optional() }),
  z.strictObject({ type: z.literal('gradient'), shape }),
  z.strictObject({
    type: z.literal('convolution'),
    shape,
    kernel,
    boundary,
  }),
  z.strictObject({
    type: z.literal('stacked-convolution'),
    shape: shape.describe('The shape of one plane.'),
    kernels: kernels.describe('One kernel for each plane, along the first axis.'),
    boundary,
    summed: z
      .boolean()
      .default(true)
      .describe('The planes of x add up to one image. If false, one image gives many planes.'),
  }),
  z.strictObject({
    type: z.literal('radon'),
    shape: z.array(size).length(2),
    angles: vector.describe('In degrees; or how many, spread evenly over half a turn.'),
    bins: size.optional(),
  }),
  z.strictObject({ type: z.literal('restriction'), size, indices: vector }),
] as const;

const COMBINATIONS = ['sum', 'compose', 'hstack', 'vstack'] as const;

/** The built-in operators that are made of others. */
export type Combination<Part> =
  | { type: 'scaled'; factor: number; operator: Part }
  | { type: 'adjoint'; operator: Part }
  | { type: (typeof COMBINATIONS)[number]; operators: Part[] };

export type TransformInput = z.output<(typeof transforms)[number]>;
export type SimpleOperator = z.output<(typeof simple)[number]>;
export type StoredInput = number[][] | FileReference | Matrix;

// Spelt out, because a type alias cannot pass itself to another alias.
type Nested<Leaf> =
  | Leaf
  | { type: 'scaled'; factor: number; operator: Nested<Leaf> }
  | { type: 'adjoint'; operator: Nested<Leaf> }
  | { type: (typeof COMBINATIONS)[number]; operators: Nested<Leaf>[] };

export type OperatorInput = Nested<SimpleOperator | StoredInput | Operator | URL>;
/** Exported so that declarations can name it; spelt out in each, it passes the compiler's limit. */
export type Written = Nested<
  z.input<(typeof simple)[number]> | StoredInput | Operator | URL | string
>;

const part = z.lazy(() => operator);

export const operator: z.ZodType<OperatorInput, Written> = z.union(
  [
    z.discriminatedUnion('type', [
      ...simple,
      z.strictObject({ type: z.literal('scaled'), factor: z.number(), operator: part }),
      z.strictObject({ type: z.literal('adjoint'), operator: part }),
      ...COMBINATIONS.map((type) =>
        z.strictObject({ type: z.literal(type), operators: z.array(part).min(1) }),
      ),
    ]),
    z.array(row),
    file,
    inMemory<Matrix>(
      (value) => isObject(value) && !('type' in value) && ArrayBuffer.isView(value.values),
    ),
    inMemory<Operator | URL>(isCode),
  ],
  { error: 'expected a list of rows, a file name, or a built-in operator with its type' },
);

export function isStored(input: OperatorInput): input is StoredInput {
  return !isCode(input) && !('type' in input);
}
