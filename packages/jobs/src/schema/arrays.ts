import type { FileReference, VectorData } from '@proxfleet/formats/internal';
import * as z from 'zod';

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Marks a form that only a program can give, and that the JSON Schema therefore leaves out. */
export function inMemory<T>(test: (value: unknown) => boolean) {
  return z.custom<T>(test).meta({ not: {} });
}

/** A path, with an optional `:variable`. A parsed job holds it as `{path, variable}`. */
export const file = z.union(
  [
    z
      .string()
      .min(1)
      .transform((path): FileReference => ({ path })),
    z.strictObject({ path: z.string().min(1), variable: z.string().optional() }),
  ],
  { error: 'expected a file name' },
);

export type VectorInput =
  number | number[] | FileReference | Float64Array | Float32Array | VectorData;
export type WrittenVector = VectorInput | string;

// Named types keep the declarations of the job schemas within the compiler's limit.
export const vector: z.ZodType<VectorInput, WrittenVector> = z.union(
  [
    z.number(),
    z.array(z.number()),
    file,
    inMemory<Float64Array | Float32Array>(
      (value) => value instanceof Float64Array || value instanceof Float32Array,
    ),
    inMemory<VectorData>(
      (value) =>
        isObject(value) &&
        value.values instanceof Float64Array &&
        typeof value.complex === 'boolean',
    ),
  ],
  { error: 'expected a number, a list of numbers or a file name' },
);

export function isFileReference(value: unknown): value is FileReference {
  return (
    isObject(value) &&
    typeof value.path === 'string' &&
    Object.keys(value).every((key) => key === 'path' || key === 'variable')
  );
}

/** A caller's own code: an operator, function or set, or the URL of a module that exports one. */
export function isCode(value: unknown): boolean {
  const has = (method: string) => isObject(value) && typeof value[method] === 'function';
  return value instanceof URL || ['apply', 'prox', 'project', 'subgradient'].some(has);
}
