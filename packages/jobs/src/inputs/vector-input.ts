import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import { readVector, type VectorData } from '@proxfleet/formats/internal';
import { isFileReference, type VectorInput } from '../schema/arrays.js';

export interface Reading {
  signal?: AbortSignal;
  /** The shapes in which a file may hold a vector: those of the job's images and sinograms. */
  shapes?: readonly (readonly number[])[];
}

/** Reads a job's vector into shared memory. A lone number is repeated `length` times. */
export async function loadVector(
  input: VectorInput,
  length: number,
  reading: Reading,
): Promise<VectorData> {
  const vector = await asGiven(input, length, reading);
  // Where an operator gives real and imaginary parts as pairs, complex numbers stand for the pairs.
  const paired = reading.shapes?.some((shape) => String(shape) === String([length / 2, 2]));
  return paired && vector.values.length === length ? { ...vector, complex: false } : vector;
}

async function asGiven(
  input: VectorInput,
  length: number,
  { signal, shapes }: Reading,
): Promise<VectorData> {
  if (isFileReference(input)) return readVector(input, { signal, shapes });
  if (typeof input === 'number')
    return { values: sharedArray(Float64Array, length).fill(input), complex: false };
  const given = 'complex' in input ? input : { values: input, complex: false };
  const values = sharedArray(Float64Array, given.values.length);
  values.set(given.values);
  return { values, complex: given.complex };
}

export function lengthOf({ values, complex }: VectorData): number {
  return values.length / (complex ? 2 : 1);
}

export function checkFinite(name: string, { values, complex }: VectorData): void {
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(values[at])) continue;
    const place = `entry ${Math.floor(at / (complex ? 2 : 1)) + 1} (counting from 1)`;
    throw new ProxfleetError(
      'input',
      `The ${name} holds ${values[at]} at ${place}. Every entry must be finite.`,
    );
  }
}

/** The vector's numbers, with zero imaginary parts added if it is real and `complex` is set. */
export function promoted(vector: VectorData, complex: boolean): Float64Array {
  if (vector.complex || !complex) return vector.values;
  const values = sharedArray(Float64Array, 2 * vector.values.length);
  vector.values.forEach((value, k) => (values[2 * k] = value));
  return values;
}
