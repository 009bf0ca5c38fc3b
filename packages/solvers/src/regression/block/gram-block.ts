import type { Communicator } from '@proxfleet/collectives/internal';
import { sharedArray } from '@proxfleet/core/internal';
import { kernels, type Square } from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';
import type { ColumnStore } from './column-store.js';
import { adjustmentOf, type Column } from './column.js';

/** Gram entries reduced in one round, which bounds each rank's buffer. */
const PANEL = 1 << 20;

/** The Gram matrix of a changing set of columns, once per node. Entries that stay are not redone. */
export class GramBlock {
  /** In the order of the matrix's rows. */
  columns: Column[] = [];
  readonly matrix: Square;
  private readonly comm: Communicator;

  constructor(
    private readonly source: Columns,
    private readonly store: ColumnStore,
    readonly capacity: number,
  ) {
    this.comm = source.shard.sharding.comm;
    // An odd count of cache lines between rows keeps a column from landing in one cache set.
    const stride = 8 * (Math.ceil(capacity / 8) | 1);
    const values = this.comm.node.share(() => sharedArray(Float64Array, capacity * stride));
    this.matrix = { values, stride, size: 0 };
  }

  /**
   * Collective. Makes the block hold `wanted`, and its other columns too if all fit in `room`.
   * `others` are columns outside the block that the store must not drop.
   */
  arrange(wanted: readonly Column[], room: number, others: readonly Column[]): void {
    const { node } = this.comm;
    const held = new Set(this.columns);
    const fresh = wanted.filter((column) => !held.has(column));
    if (held.size + fresh.length > Math.min(room, this.capacity)) {
      const needed = new Set(wanted);
      const kept = Int32Array.from(this.columns.keys()).filter((k) => needed.has(this.columns[k]));
      if (node.rank === 0) kernels.keepRows(this.matrix, kept);
      this.columns = Array.from(kept, (k) => this.columns[k]);
      node.barrier();
    }
    const from = this.columns.length;
    this.columns = this.columns.concat(fresh);
    this.matrix.size = this.columns.length;
    if (fresh.length === 0) return;
    if (this.source.shard.sharding.axis === 'rows') this.extendByRows(from);
    else this.extendByColumns(from, others);
    node.barrier();
  }

  /** Forgets all columns. For when they leave the survey, which keeps their gradients current. */
  clear(): void {
    this.columns = [];
    this.matrix.size = 0;
  }

  /** The node has whole columns, and its ranks take equal areas of the new rows. */
  private extendByColumns(from: number, others: readonly Column[]): void {
    const { node } = this.comm;
    const { values, stride, size } = this.matrix;
    const { lines, select, adjustment } = this.store.fetch(this.columns.concat(others));
    const cut = (rank: number) =>
      Math.round(Math.sqrt(from ** 2 + ((size ** 2 - from ** 2) * rank) / node.size));
    const [top, bottom] = [cut(node.rank), cut(node.rank + 1)];
    kernels.gramRows(
      lines,
      false,
      select,
      adjustment,
      top,
      bottom,
      values.subarray(top * stride),
      stride,
    );
    kernels.mirrorRows(this.matrix, top, bottom);
  }

  /** Each rank works out every new entry on its own rows, and the parts are summed. */
  private extendByRows(from: number): void {
    const { values, stride, size } = this.matrix;
    const { lines, across } = this.source.shard.operator;
    const select = Int32Array.from(this.columns, ({ id }) => id);
    const whole = this.source.adjustment;
    const adjustment = adjustmentOf(this.columns, whole, whole.mask);
    const height = Math.min(size - from, Math.ceil(PANEL / size));
    const buffer = new Float64Array(height * size);
    for (let top = from; top < size; top += height) {
      const bottom = Math.min(size, top + height);
      const panel = buffer.subarray(0, (bottom - top) * bottom).fill(0);
      kernels.gramRows(lines, across, select, adjustment, top, bottom, panel, bottom);
      this.comm.allreduce(panel);
      if (this.comm.node.rank > 0) continue;
      for (let i = top; i < bottom; i++) {
        values.set(panel.subarray((i - top) * bottom, (i - top) * bottom + i + 1), i * stride);
      }
      kernels.mirrorRows(this.matrix, top, bottom);
    }
  }
}
