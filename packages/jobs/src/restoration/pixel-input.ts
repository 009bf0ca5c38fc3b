import { ProxfleetError } from '@proxfleet/core';
import { readArray, type NdArray } from '@proxfleet/formats';
import { matrixOfRows } from '../inputs/memory-matrix.js';
import { isFileReference } from '../schema/arrays.js';
import type { PixelInput } from './schema.js';

/** A real array. Entry (i, j, …) is at i·strides[0] + j·strides[1] + … */
export interface Strided {
  shape: readonly number[];
  strides: number[];
  values: ArrayLike<number>;
}

export function stridesOf(shape: readonly number[], order: NdArray['order']): number[] {
  const faster = (axis: number) =>
    order === 'row-major' ? shape.slice(axis + 1) : shape.slice(0, axis);
  return shape.map((_, axis) => faster(axis).reduce((product, length) => product * length, 1));
}

/** Reads an image or a kernel, which must be real, finite and not empty. */
export async function readPixels(
  name: string,
  input: PixelInput,
  signal?: AbortSignal,
): Promise<Strided> {
  const refusal = (cause: string) => new ProxfleetError('input', `The ${name} ${cause}.`);
  const given = Array.isArray(input)
    ? { shape: [input.length, input[0]?.length ?? 0], values: matrixOfRows(name, input).values }
    : input;
  const { shape, order, values, complex } = isFileReference(given)
    ? await readArray(given, { signal })
    : { ...given, order: 'row-major' as const, complex: false };
  const width = complex ? 2 : 1;
  const entries = shape.reduce((product, length) => product * length, 1);
  if (entries === 0) throw refusal('is empty');
  if (values.length !== entries * width)
    throw refusal(`has ${values.length} values, which do not fill the shape ${shape.join(' × ')}`);

  const strides = stridesOf(shape, order).map((stride) => stride * width);
  for (let at = 0; at < values.length; at++) {
    // BART's format has no real type, so complex numbers with no imaginary part are taken.
    const imaginary = complex && at % 2 === 1 && values[at] !== 0;
    if (!imaginary && Number.isFinite(values[at])) continue;
    const place = strides.map((stride, axis) => (Math.floor(at / stride) % shape[axis]) + 1);
    const where = `at (${place.join(', ')}), counting from 1`;
    throw imaginary
      ? refusal(`is complex ${where}, and must be real`)
      : refusal(`holds ${values[at]} ${where}. Every entry must be finite`);
  }
  return { shape, strides, values };
}
