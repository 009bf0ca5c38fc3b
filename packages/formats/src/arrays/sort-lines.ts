import type { SparseMatrix } from '@proxfleet/core';
import { pace } from '../pace.js';
import { entryWidth } from './stored.js';

const SHORT_LINE = 40;

function rises(indices: Int32Array, start: number, end: number): boolean {
  for (let k = start + 1; k < end; k++) if (indices[k] <= indices[k - 1]) return false;
  return true;
}

/** Sorts one line at a time, in scratch space that grows to the longest. */
class LineSorter {
  /** Pairs of a position and, above it, an index: as 64-bit keys they sort with no callback. */
  private keys = new Uint32Array(0);
  private old = new Float64Array(0);

  constructor(private readonly matrix: SparseMatrix) {}

  /** Sorts the entries from `start` to `end`, adds up repeats, and puts them at `to`. Gives their end. */
  merge(start: number, end: number, to: number): number {
    const { indices, values } = this.matrix;
    const width = entryWidth(this.matrix);
    const count = end - start;
    if (this.keys.length < 2 * count) {
      this.keys = new Uint32Array(3 * count);
      this.old = new Float64Array(3 * count);
    }
    const { keys, old } = this;
    for (let k = 0; k < count * width; k++) old[k] = values[start * width + k];
    for (let k = 0; k < count; k++) {
      let at = 2 * k;
      // Insertion is quicker for a short line.
      for (; count <= SHORT_LINE && at > 0 && keys[at - 1] > indices[start + k]; at -= 2) {
        keys[at] = keys[at - 2];
        keys[at + 1] = keys[at - 1];
      }
      keys[at] = k;
      keys[at + 1] = indices[start + k];
    }
    if (count > SHORT_LINE) new BigUint64Array(keys.buffer, 0, count).sort();
    let place = to - 1;
    for (let k = 0; k < 2 * count; k += 2) {
      const repeat = k > 0 && keys[k + 1] === keys[k - 1];
      if (!repeat) indices[++place] = keys[k + 1];
      for (let part = 0; part < width; part++) {
        const value = old[keys[k] * width + part];
        values[place * width + part] = repeat ? values[place * width + part] + value : value;
      }
    }
    return place + 1;
  }
}

/** Makes each line's indices rise strictly, in place. Repeated entries add up, as in SciPy. */
export async function sortLines(matrix: SparseMatrix, signal?: AbortSignal): Promise<SparseMatrix> {
  const { pointers, indices, values } = matrix;
  const sorter = new LineSorter(matrix);
  let [line, start] = [1, 0];
  const sortSome = () => {
    for (let work = 0; line < pointers.length && work < 2 ** 17; line++) {
      const [to, end] = [pointers[line - 1], pointers[line]];
      if (to !== start || !rises(indices, start, end))
        pointers[line] = sorter.merge(start, end, to);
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
