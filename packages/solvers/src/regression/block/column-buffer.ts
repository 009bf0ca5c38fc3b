import type { NodeGroup } from '@proxfleet/collectives/internal';
import { sharedArray, type RealArray } from '@proxfleet/core/internal';
import { kernels, onHugePages, type Lines, type Shelf } from '@proxfleet/kernels/internal';
import type { Block } from './roster.js';

/** The kind of copies that a buffer holds. */
export interface Copies {
  rows: number;
  sparse: boolean;
  single: boolean;
}

/** Entries in a first buffer. Pages that are never written take no memory. */
const FIRST = 1 << 22;

/** A node's one copy of the columns it has fetched. Its ranks all keep the same account of it. */
export class ColumnBuffer {
  private values: RealArray = new Float64Array(0);
  private indices: Int32Array = new Int32Array(0);
  private used = 0;
  /** By place on the roster. A column that is not here ends at 0. */
  private starts = new Uint32Array(0);
  private ends = new Uint32Array(0);

  constructor(
    private readonly node: NodeGroup,
    private readonly copies: Copies,
  ) {}

  missing(block: Block): Block {
    const found = new Int32Array(block.length);
    let count = 0;
    for (let k = 0; k < block.length; k++) if (!this.ends[block[k]]) found[count++] = block[k];
    return found.subarray(0, count);
  }

  /**
   * Sets room aside for `fresh` columns of these sizes, with a cursor at the start of each. If the
   * buffer has to move, it takes only the columns in `live`. Collective within the node.
   */
  admit(fresh: Block, sizes: Float64Array, live: Block): Shelf {
    const more = kernels.sum(sizes);
    if (this.used + more > this.values.length) this.move(more, live);
    const cursors = new Uint32Array(fresh.length);
    for (let k = 0; k < fresh.length; k++) {
      const place = fresh[k];
      if (place >= this.ends.length) this.lengthen(2 * place + 1024);
      cursors[k] = this.starts[place] = this.used;
      this.ends[place] = this.used += sizes[k];
    }
    return { values: this.values, indices: this.indices, cursors, first: 0 };
  }

  view(block: Block): { lines: Lines; select: Int32Array } {
    const { values, indices, starts, ends } = this;
    const { rows: length, sparse } = this.copies;
    if (sparse) {
      const lines = { count: ends.length, length, values, indices, starts, ends, first: 0 };
      return { lines, select: block };
    }
    const select = new Int32Array(block.length);
    for (let k = 0; k < block.length; k++) select[k] = starts[block[k]] / length;
    const lines = { count: this.used / length, length, values, offset: 0, stride: length };
    return { lines, select };
  }

  private move(more: number, live: Block): void {
    const { node, starts, ends } = this;
    const kept = live.filter((place) => ends[place] > 0);
    const sizes = Float64Array.from(kept, (place) => ends[place] - starts[place]);
    const { lines, select } = this.view(kept);
    const needed = kernels.sum(sizes) + more;
    const capacity = Math.max(needed, Math.min(Math.max(3 * needed, FIRST), 2 ** 32 - 1));
    const { single, sparse } = this.copies;
    [this.values, this.indices] = node.share(() => [
      onHugePages(
        single ? sharedArray(Float32Array, capacity) : sharedArray(Float64Array, capacity),
      ),
      onHugePages(sharedArray(Int32Array, sparse ? capacity : 0)),
    ]);
    [this.starts, this.ends] = [new Uint32Array(ends.length), new Uint32Array(ends.length)];
    this.used = 0;
    const shelf = this.admit(kept, sizes, kept);
    if (node.rank === 0 && kept.length > 0) kernels.copyColumns(lines, false, select, {}, shelf);
  }

  private lengthen(length: number): void {
    for (const side of ['starts', 'ends'] as const) {
      const longer = new Uint32Array(length);
      longer.set(this[side]);
      this[side] = longer;
    }
  }
}
