import type { NdArray } from '../source.js';
import { entryWidth, isStoredSparse, product, type Stored, type StoredDense } from './stored.js';
import { loadWhole, storedInMemory } from './whole.js';

const PIECE_ENTRIES = 2 ** 16;

export async function densified(array: Stored): Promise<StoredDense> {
  return isStoredSparse(array) ? storedInMemory(array.name, await loadWhole(array)) : array;
}

/** The same array, streamed in the given order. It is held in memory only if that differs. */
export async function reordered(stored: Stored, layout: NdArray['order']): Promise<StoredDense> {
  const array = await densified(stored);
  const { name, shape } = array;
  if (array.layout === layout || shape.filter((length) => length > 1).length <= 1)
    return { ...array, layout };
  const { values } = await loadWhole(array);
  const width = entryWidth(array);
  // The wanted order's fastest axis comes first, and is the slowest in `values`.
  const lengths = layout === 'column-major' ? shape : shape.toReversed();
  const strides = lengths.map((_, axis) => product(lengths.slice(axis + 1)) * width);

  function* pieces(): Generator<Float64Array> {
    const counters = lengths.map(() => 0);
    const out = new Float64Array(PIECE_ENTRIES * width);
    for (let left = values.length, from = 0; left > 0; left -= out.length) {
      const piece = out.subarray(0, Math.min(left, out.length));
      for (let to = 0; to < piece.length; to += width) {
        for (let part = 0; part < width; part++) piece[to + part] = values[from + part];
        for (let axis = 0; axis < lengths.length; axis++) {
          from += strides[axis];
          if (++counters[axis] < lengths[axis]) break;
          from -= strides[axis] * lengths[axis];
          counters[axis] = 0;
        }
      }
      yield piece;
    }
  }
  return { ...array, layout, numbers: { name, seekable: false, pieces } };
}
