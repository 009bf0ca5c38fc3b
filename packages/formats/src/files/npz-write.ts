import { loadSparse } from '../arrays/load-sparse.js';
import { select } from '../arrays/matrix-source.js';
import { isStoredSparse, type Stored, type StoredSparse } from '../arrays/stored.js';
import { storedInMemory } from '../arrays/whole.js';
import { numbersInMemory } from '../bytes/numbers.js';
import { encodeZip } from '../bytes/zip.js';
import { encodeNpy, npyHeaderBytes, rawBytes } from './npy.js';

async function* integers(values: Int32Array | Uint32Array): AsyncGenerator<Uint8Array> {
  // Only pointers, which rise, can pass 2³¹.
  yield npyHeaderBytes((values.at(-1) ?? 0) < 2 ** 31 ? '<i4' : '<u4', [values.length]);
  yield* rawBytes(numbersInMemory('indices', values), Int32Array);
}

/** A dense array as NumPy's savez stores it, and a sparse one as SciPy's save_npz does. */
export async function* encodeNpz(array: Stored): AsyncGenerator<Uint8Array> {
  if (isStoredSparse(array)) yield* encodeScipy(array);
  else yield* encodeZip({ 'arr_0.npy': encodeNpy(array) });
}

async function* encodeScipy(array: StoredSparse): AsyncGenerator<Uint8Array> {
  const { name, shape, complex } = array;
  const { layout, pointers, indices, values } = await loadSparse(array, select(array));
  const data = storedInMemory(name, {
    shape: [indices.length],
    order: 'row-major',
    values,
    complex,
  });
  yield* encodeZip({
    'indices.npy': integers(indices),
    'indptr.npy': integers(pointers),
    'format.npy': [npyHeaderBytes('|S3', []), Buffer.from(layout)],
    'shape.npy': integers(Int32Array.from(shape)),
    'data.npy': encodeNpy(data),
  });
}
