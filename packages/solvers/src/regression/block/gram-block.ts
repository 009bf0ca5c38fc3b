import type { Communicator } from '@proxfleet/collectives/internal';
import { sharedArray } from '@proxfleet/core/internal';
import { kernels, type Adjustment, type Lines } from '@proxfleet/kernels/internal';
import type { Columns } from '../problem.js';
import type { ColumnStore } from './column-store.js';
import { joined, picked, type Block, type Roster } from './roster.js';
import type { RowSample } from './row-sample.js';
import { emptySquare, fits, roomier } from './square-room.js';
import { sumGram, type Panel } from './summed-gram.js';

/** The Gram matrix of a changing set of columns, once per node. Entries that stay are not redone. */
export class GramBlock {
  /** In the order of the matrix's rows. */
  columns: Block = new Int32Array(0);
  readonly matrix = emptySquare();
  /** New entries are multiplied out in float32, at twice the speed and to seven digits. */
  single = false;
  /** With `single`, and where the rows are dealt out, they are multiplied out on these rows alone. */
  sample?: RowSample;
  private readonly comm: Communicator;

  constructor(
    private readonly source: Columns,
    readonly roster: Roster,
    private readonly store: ColumnStore,
    readonly capacity: number,
  ) {
    this.comm = source.shard.sharding.comm;
  }

  /**
   * Collective. Makes the block hold `wanted`, and its other columns too if all fit in `room`.
   * `others` are columns outside the block that the store must not drop.
   */
  arrange(wanted: Block, room: number, others: Block = new Int32Array(0)): void {
    const { node } = this.comm;
    const { roster, matrix, capacity } = this;
    const fresh = roster.without(wanted, this.columns);
    if (this.columns.length + fresh.length > Math.min(room, capacity)) {
      const kept = roster.positions(this.columns, wanted, true);
      if (node.rank === 0) kernels.keepRows(matrix, kept);
      this.columns = picked(this.columns, kept);
      matrix.size = kept.length;
      node.barrier();
    }
    if (fresh.length === 0) return;
    const [from, size] = [matrix.size, matrix.size + fresh.length];
    if (!fits(matrix, size)) {
      const allocate = (length: number) => sharedArray(Float64Array, length);
      const make = () => roomier(matrix, { size, most: capacity }, allocate);
      Object.assign(matrix, node.share(make));
    }
    this.columns = joined(this.columns, fresh);
    matrix.size = size;
    if (this.source.shard.sharding.axis === 'rows') this.extendByRows(from);
    else this.extendByColumns(from, others);
    node.barrier();
  }

  /** Forgets all columns. For when they leave the survey, which keeps their gradients current. */
  clear(): void {
    this.columns = new Int32Array(0);
    this.matrix.size = 0;
  }

  /** The node has whole columns, and its ranks take equal areas of the new rows. */
  private extendByColumns(from: number, others: Block): void {
    const { node } = this.comm;
    const { values, stride, size } = this.matrix;
    const block = joined(this.columns, others);
    const view = { ...this.store.fetch(block), across: false };
    const cut = (rank: number) =>
      Math.round(Math.sqrt(from ** 2 + ((size ** 2 - from ** 2) * rank) / node.size));
    const [top, bottom] = [cut(node.rank), cut(node.rank + 1)];
    this.multiply(block, view, { top, bottom, out: values.subarray(top * stride), stride });
    kernels.mirrorRows(this.matrix, top, bottom);
  }

  private extendByRows(from: number): void {
    const { lines, across } = this.source.shard.operator;
    const select = picked(this.roster.id, this.columns);
    const whole = this.source.adjustment;
    const adjustment = this.roster.adjustment(this.columns, whole, this.sample?.mask ?? whole.mask);
    const view = { lines, across, select, adjustment };
    sumGram(this.comm, this.matrix, from, (panel) => this.multiply(this.columns, view, panel));
  }

  private multiply(
    block: Block,
    view: { lines: Lines; across: boolean; select: Int32Array; adjustment: Adjustment },
    { top, bottom, out, stride }: Panel,
  ): void {
    const { lines, across, select } = view;
    // Unit norms keep the products within the range of float32.
    const unit = this.single ? this.roster.normalised(block, view.adjustment) : undefined;
    const { adjustment } = unit ?? view;
    kernels.gramRows(lines, across, select, adjustment, top, bottom, out, stride, this.single);
    for (let i = top; unit && i < bottom; i++) {
      const row = out.subarray((i - top) * stride, (i - top) * stride + i + 1);
      kernels.multiply(unit.norms.subarray(0, i + 1), row, row);
      kernels.combine(unit.norms[i] * (this.sample?.weight ?? 1), row, 0, row, row);
    }
  }
}
