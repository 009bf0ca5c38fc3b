import { ProxfleetError } from '@proxfleet/core';
import { inspectFile, readArray, type NdArray } from '@proxfleet/formats';
import { entriesIn, stridesOf } from '@proxfleet/operators/internal';
import { isFileReference } from '../schema/arrays.js';
import type { ArrayInput } from './schema.js';

/** Places in an array are 32-bit, and so are those of its real and imaginary parts. */
const MOST_ENTRIES = 2 ** 30 - 1;

export interface NamedArray extends NdArray {
  /** As the subject of a sentence. */
  name: string;
  /** Where the array's own tool keeps the coils. */
  habit: 'bart' | 'first' | 'last';
  /** In entries. */
  strides: number[];
}

export const shapeText = (shape: readonly number[]): string => shape.join(' × ') || 'one number';

/** The axes that are longer than 1. */
export const longAxes = (shape: readonly number[]): number[] =>
  [...shape.keys()].filter((axis) => shape[axis] > 1);

export function refuse(message: string): never {
  throw new ProxfleetError('input', message);
}

/** Checks an array, which must be finite and not empty. */
export function named(name: string, array: NdArray, habit: NamedArray['habit']): NamedArray {
  const { shape, order, values, complex } = array;
  const [entries, width] = [entriesIn(shape), complex ? 2 : 1];
  if (values.length !== width * entries)
    refuse(`${name} has ${values.length} numbers, which do not fill ${shapeText(shape)}.`);
  if (entries === 0 || entries > MOST_ENTRIES)
    refuse(`${name} is ${shapeText(shape)}, and must have from 1 to ${MOST_ENTRIES} entries.`);
  const strides =
    order === 'row-major' ? stridesOf(shape) : stridesOf(shape.toReversed()).reverse();
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(values[at])) continue;
    const index = shape.map((size, axis) => Math.floor(at / width / strides[axis]) % size);
    const place = `[${index.join(', ')}] (counting from 0)`;
    refuse(`${name} holds ${values[at]} at ${place}. Every entry must be finite.`);
  }
  return { shape, order, values, complex, name, habit, strides };
}

export async function readNamed(
  role: string,
  input: ArrayInput,
  signal?: AbortSignal,
): Promise<NamedArray> {
  if (!isFileReference(input)) return named(`The ${role}`, input, 'first');
  const array = await readArray(input, { signal });
  const { format } = await inspectFile(input, { signal });
  const habit = format === 'cfl' ? 'bart' : format.startsWith('mat') ? 'last' : 'first';
  return named(`The ${role} in ${input.path}`, array, habit);
}
