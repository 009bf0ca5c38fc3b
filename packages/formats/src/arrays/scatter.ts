import type { RealArray, SparseMatrix } from '@proxfleet/core/internal';
import { pace } from '../pace.js';
import { entryWidth, type Entries } from './stored.js';

/** About as many places as can be written to in turn without missing the processor's caches. */
const BUCKETS = 512;
/** A fuller bucket would need too large a copy, so its entries go straight to their lines. */
const BUCKET_ENTRIES = 2 ** 20;

/**
 * Puts entries into the lines of a matrix whose pointers are known, keeping their order.
 *
 * Writing each straight to one of a million lines misses the caches every time. So an entry first
 * goes to the stretch of its bucket, a run of neighbouring lines, with its line packed into the
 * spare high bits of its index. `finish` then orders one bucket at a time.
 */
export class Scatter {
  /** The next free place of each line, and of each bucket; −1 for a bucket that is not used. */
  private readonly next: Uint32Array;
  private readonly bucketNext: Float64Array;
  private readonly indexBits: number;
  private readonly lineBits: number;

  /** `scratch` is as long as the matrix has lines. `ordered` entries come line by line already. */
  constructor(
    private readonly matrix: SparseMatrix,
    scratch: Uint32Array,
    ordered: boolean,
  ) {
    const lines = scratch.length;
    this.next = scratch;
    this.next.set(matrix.pointers.subarray(0, lines));
    this.indexBits = 32 - Math.clz32(matrix.layout === 'csr' ? matrix.columns : matrix.rows);
    this.lineBits = Math.min(31 - this.indexBits, 32 - Math.clz32(lines / BUCKETS));
    this.bucketNext = new Float64Array(Math.ceil(lines / 2 ** this.lineBits)).map((_, bucket) => {
      const [start, end] = this.linesOf(bucket).map((line) => matrix.pointers[line]);
      return ordered || this.lineBits === 0 || end - start > BUCKET_ENTRIES ? -1 : start;
    });
  }

  add({ rows, columns, values: from, size }: Entries): void {
    const { next, bucketNext, indexBits, lineBits } = this;
    const { layout, indices, values, complex } = this.matrix;
    const [major, minor] = layout === 'csr' ? [rows, columns] : [columns, rows];
    const mask = (1 << lineBits) - 1;
    for (let k = 0; k < size; k++) {
      const line = major[k];
      const direct = bucketNext[line >>> lineBits] < 0;
      const place = direct ? next[line]++ : bucketNext[line >>> lineBits]++;
      indices[place] = direct ? minor[k] : minor[k] | ((line & mask) << indexBits);
      if (complex) {
        values[2 * place] = from[2 * k];
        values[2 * place + 1] = from[2 * k + 1];
      } else {
        values[place] = from[k];
      }
    }
  }

  /** Gives false if some line did not get just the entries that its pointers promised. */
  async finish(signal?: AbortSignal): Promise<boolean> {
    const { pointers } = this.matrix;
    const indices = new Int32Array(BUCKET_ENTRIES);
    const values = new Float64Array(BUCKET_ENTRIES * entryWidth(this.matrix));
    for (let bucket = 0; bucket < this.bucketNext.length; bucket++) {
      const [first, last] = this.linesOf(bucket);
      if (this.bucketNext[bucket] >= 0) {
        if (this.bucketNext[bucket] !== pointers[last]) return false;
        this.order(first, last, indices, values);
      }
      for (let line = first; line < last; line++)
        if (this.next[line] !== pointers[line + 1]) return false;
      await pace(signal);
    }
    return true;
  }

  private linesOf(bucket: number): [number, number] {
    const size = 2 ** this.lineBits;
    return [bucket * size, Math.min(this.next.length, (bucket + 1) * size)];
  }

  private order(first: number, last: number, packed: Int32Array, from: RealArray): void {
    const { next, indexBits } = this;
    const { pointers, indices, values } = this.matrix;
    const width = entryWidth(this.matrix);
    const [start, end] = [pointers[first], pointers[last]];
    packed.set(indices.subarray(start, end));
    from.set(values.subarray(start * width, end * width));
    const mask = (1 << indexBits) - 1;
    for (let k = 0; k < end - start; k++) {
      const place = next[first + (packed[k] >>> indexBits)]++;
      indices[place] = packed[k] & mask;
      values[place * width] = from[k * width];
      if (width === 2) values[2 * place + 1] = from[2 * k + 1];
    }
  }
}
