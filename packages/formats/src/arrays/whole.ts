import { IndexMap, sharedArray, type RealArray } from '@proxfleet/core/internal';
import { numbersInMemory } from '../bytes/numbers.js';
import { checkRoom } from '../limits.js';
import { refusal } from '../refusal.js';
import type { NdArray, VectorData } from '../source.js';
import { shapeText } from '../wording.js';
import { loadDense } from './load-dense.js';
import {
  entryWidth,
  isStoredSparse,
  product,
  realType,
  type Stored,
  type StoredDense,
} from './stored.js';

/** Reads all of an array; a sparse one gets its zeros. */
export async function loadWhole(array: Stored, signal?: AbortSignal): Promise<NdArray> {
  const { shape, complex } = array;
  if (!isStoredSparse(array)) {
    const { values } = await loadDense(
      array,
      new IndexMap(product(shape)),
      new IndexMap(1),
      signal,
    );
    return { shape, order: array.layout, values, complex };
  }
  const width = entryWidth(array);
  const length = product(shape) * width;
  checkRoom(array.name, length, length * array.precision);
  const values = sharedArray<RealArray>(realType(array), length);
  for await (const batch of array.batches(signal)) {
    for (let k = 0; k < batch.size; k++) {
      const place = (batch.rows[k] * shape[1] + batch.columns[k]) * width;
      for (let part = 0; part < width; part++)
        values[place + part] += batch.values[k * width + part];
    }
  }
  return { shape, order: 'row-major', values, complex };
}

export async function loadVector(array: Stored, signal?: AbortSignal): Promise<VectorData> {
  if (array.shape.filter((length) => length !== 1).length > 1)
    throw refusal(array.name, `a vector is needed, and its shape is ${shapeText(array.shape)}.`);
  const { values, complex } = await loadWhole({ ...array, precision: 8 }, signal);
  return { values: values as Float64Array, complex };
}

export function storedInMemory(name: string, array: NdArray): StoredDense {
  const { shape, order, values, complex } = array;
  if (values.length !== product(shape) * entryWidth(array))
    throw refusal(name, `${values.length} numbers do not fill the shape ${shapeText(shape)}.`);
  const precision = values instanceof Float32Array ? 4 : 8;
  return { name, shape, complex, precision, layout: order, numbers: numbersInMemory(name, values) };
}
