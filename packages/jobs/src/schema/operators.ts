import type { Matrix } from '@proxfleet/core';
import type { FileReference } from '@proxfleet/formats';
import type { Operator } from '@proxfleet/operators';
import * as z from 'zod';
import { file, inMemory, isCode, isObject, vector } from './arrays.js';

export const size = z.int().min(1).max(250_000_000);
export const shape = z.array(size).min(1).max(3);

const row = z.array(z.number());
const kernel = z.union([row, z.array(row), z.array(z.array(row)), file], {
  error: 'expected nested lists of numbers or a file name',
});

const simple = [
  z.strictObject({ type: z.literal('identity'), size }),
  z.strictObject({ type: z.literal('diagonal'), values: vector, size: size.optional() }),
  z.strictObject({ type: z.literal('gradient'), shape }),
  z.strictObject({
    type: z.literal('convolution'),
    shape,
    kernel,
    boundary: z.enum(['zero', 'periodic', 'reflect']).default('zero'),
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
  | { type: (typeof COMBINATIONS)[number]; operators: Part[] };

export type SimpleOperator = z.output<(typeof simple)[number]>;
export type StoredInput = number[][] | FileReference | Matrix;

// Spelt out, because a type alias cannot pass itself to another alias.
type Nested<Leaf> =
  | Leaf
  | { type: 'scaled'; factor: number; operator: Nested<Leaf> }
  | { type: (typeof COMBINATIONS)[number]; operators: Nested<Leaf>[] };

export type OperatorInput = Nested<SimpleOperator | StoredInput | Operator | URL>;
type Written = Nested<z.input<(typeof simple)[number]> | StoredInput | Operator | URL | string>;

const part = z.lazy(() => operator);

export const operator: z.ZodType<OperatorInput, Written> = z.union(
  [
    z.discriminatedUnion('type', [
      ...simple,
      z.strictObject({ type: z.literal('scaled'), factor: z.number(), operator: part }),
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
