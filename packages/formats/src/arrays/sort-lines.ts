import type { SparseMatrix } from '@proxfleet/core';
import { pace } from '../pace.js';
import { entryWidth } from './stored.js';

function rises(indices: Int32Array, start: number, end: number): boolean {
  for (let k = start + 1; k < end; k++) if (indices[k] <= indices[k - 1]) return false;
  return true;
}

/** Sorts the entries from `start` to `end`, adds up repeats, and puts them at `to`. Gives their end. */
function merge(matrix: SparseMatrix, start: number, end: number, to: number): number {
  const { indices, values } = matrix;
  const width = entryWidth(matrix);
  // An index above its position makes one 64-bit key, which sorts with no callback.
  const keys = new Uint32Array(2 * (end - start));
  for (let k = 0; k < end - start; k++) {
    keys[2 * k] = k;
    keys[2 * k + 1] = indices[start + k];
  }
  new BigUint64Array(keys.buffer).sort();
  const old = values.slice(start * width, end * width);
  let place = to - 1;
  for (let k = 0; k < keys.length; k += 2) {
    const repeat = k > 0 && keys[k + 1] === keys[k - 1];
    if (!repeat) indices[++place] = keys[k + 1];
    for (let part = 0; part < width; part++) {
      const value = old[keys[k] * width + part];
      values[place * width + part] = repeat ? values[place * width + part] + value : value;
    }
  }
  return place + 1;
}

/** Makes each line's indices rise strictly, in place. Repeated entries add up, as in SciPy. */
export async function sortLines(matrix: SparseMatrix, signal?: AbortSignal): Promise<SparseMatrix> {
  const { pointers, indices, values } = matrix;
  let [line, start] = [1, 0];
  const sortSome = () => {
    for (let work = 0; line < pointers.length && work < 2 ** 17; line++) {
      const [to, end] = [pointers[line - 1], pointers[line]];
      if (to !== start || !rises(indices, start, end))
        pointers[line] = end > start ? merge(matrix, start, end, to) : to;
      work += end - start + 1;
      start = end;
    }
  };
  while (line < pointers.length) {
    sortSome();
    await pace(signal);
  }
  const entries = pointers[pointers.length - 1];
  const kept = values.subarray(0, entries * entryWidth(matrix));
  return { ...matrix, indices: indices.subarray(0, entries), values: kept };
}
