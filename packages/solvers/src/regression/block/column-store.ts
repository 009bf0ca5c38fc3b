import type { Communicator } from '@proxfleet/collectives/internal';
import { isSparse, sharedArray } from '@proxfleet/core/internal';
import { kernels, type Adjustment, type Lines, type Shelf } from '@proxfleet/kernels/internal';
import { MatrixOperator } from '@proxfleet/operators/internal';
import type { Columns } from '../problem.js';
import { ColumnBuffer, type Copies } from './column-buffer.js';
import { packColumns, unpackColumns } from './column-parcel.js';
import { picked, type Block, type Roster } from './roster.js';

/** Whole columns, ready for a kernel. Their rows are the ranks' rows in rank order. */
export interface ColumnView {
  lines: Lines;
  select: Int32Array;
  adjustment: Adjustment;
}

/** Entries sent in one round, which bounds the buffers that they pass through. */
const BATCH = 1 << 20;

/**
 * Gives every node whole columns. One node with contiguous columns reads them in place; otherwise
 * each is brought once, from the ranks that hold its pieces, into a copy per node.
 *
 * A `single` store always copies, to float32 and at unit norm. Its columns are good to seven digits,
 * and a block of them takes half the cache.
 */
export class ColumnStore {
  private readonly comm: Communicator;
  /** The whole matrix, where this node has it. */
  private readonly whole?: MatrixOperator;
  private readonly copies: Copies;
  private readonly buffer: ColumnBuffer;
  private readonly byRows: boolean;
  private outgoing = new Float64Array(0);
  private mask?: Float64Array;

  constructor(
    private readonly source: Columns,
    private readonly roster: Roster,
    { rows, single }: { rows: number; single: boolean },
  ) {
    const { matrix, sharding } = source.shard;
    this.comm = sharding.comm;
    this.byRows = sharding.axis === 'rows';
    this.copies = { rows, single, sparse: isSparse(matrix) };
    this.buffer = new ColumnBuffer(this.comm.node, this.copies);
    if (this.comm.nodes === 1) this.whole = new MatrixOperator(matrix);
  }

  /** Collective. Columns that a call leaves out may be dropped, and fetched again if they return. */
  fetch(block: Block): ColumnView {
    const { roster, source, whole, buffer } = this;
    const { single, sparse, rows } = this.copies;
    this.mask ??= source.adjustment.mask && this.wholeRows(source.adjustment.mask);
    if (whole && !whole.across && !single) {
      const adjustment = roster.adjustment(block, source.adjustment, this.mask);
      return { lines: whole.lines, select: picked(roster.id, block), adjustment };
    }

    const missing = buffer.missing(block);
    const sizes = sparse ? roster.pluck(missing, 'entries') : new Float64Array(missing.length);
    if (!sparse) sizes.fill(rows);
    const shelf = buffer.admit(missing, sizes, block);
    for (let from = 0; from < missing.length;) {
      const to = whole ? missing.length : reach(sizes, from, BATCH);
      const cursors = shelf.cursors.subarray(from, to);
      this.bring(missing.subarray(from, to), sizes.subarray(from, to), { ...shelf, cursors });
      from = to;
    }
    this.comm.node.barrier();
    return { ...buffer.view(block), adjustment: this.leftToAdjust(block) };
  }

  /** The node's ranks each write an equal share of the entries. */
  private bring(batch: Block, sizes: Float64Array, shelf: Shelf): void {
    const { roster, whole, copies, comm } = this;
    const { rank, size } = comm.node;
    const cut = (part: number) =>
      part === size ? batch.length : reach(sizes, 0, (kernels.sum(sizes) * part) / size);
    const [from, to] = [cut(rank), cut(rank + 1)];
    if (whole) {
      const mine = batch.subarray(from, to);
      const cursors = shelf.cursors.subarray(from, to);
      const [select, adjustment] = [picked(roster.id, mine), this.baked(mine, this.mask)];
      kernels.copyColumns(whole.lines, whole.across, select, adjustment, { ...shelf, cursors });
      return;
    }
    const held = this.held(batch);
    const adjustment = this.baked(picked(batch, held.positions), this.source.adjustment.mask);
    const { operator } = this.source.shard;
    const parcel = packColumns(operator, held, adjustment, copies, (length) => this.room(length));
    const parcels = comm.allgather(parcel);
    unpackColumns(parcels, { from, to, stacked: this.byRows }, shelf, copies);
  }

  /** One buffer serves all parcels: fresh ones would each cost page faults, and linger as garbage. */
  private room(length: number): Float64Array {
    if (length > this.outgoing.length)
      this.outgoing = new Float64Array(Math.max(2 * length, BATCH));
    return this.outgoing.subarray(0, length);
  }

  /** The columns of which this rank holds a piece: their indices here, and their positions. */
  private held(batch: Block): { select: Int32Array; positions: Int32Array } {
    const { shard } = this.source.shard.sharding;
    const [select, positions] = [new Int32Array(batch.length), new Int32Array(batch.length)];
    let count = 0;
    for (let k = 0; k < batch.length; k++) {
      const id = this.roster.id[batch[k]];
      select[count] = this.byRows ? id : shard.toLocal(id);
      if (select[count] >= 0) positions[count++] = k;
    }
    return { select: select.subarray(0, count), positions: positions.subarray(0, count) };
  }

  /** What is done to columns as they are copied. */
  private baked(block: Block, mask?: Float64Array): Adjustment {
    const adjustment = this.roster.adjustment(block, this.source.adjustment, mask);
    return this.copies.single ? this.roster.normalised(block, adjustment).adjustment : adjustment;
  }

  /** What turns copies into the operator's columns: their norms, and the means of sparse ones. */
  private leftToAdjust(block: Block): Adjustment {
    const { single, sparse } = this.copies;
    const { means, scales } = this.roster.adjustment(block, this.source.adjustment);
    const unit = single ? this.roster.normalised(block, { scales }) : undefined;
    if (!sparse || !means) return { scales: unit?.norms };
    const factors = unit?.adjustment.scales ?? scales;
    if (factors) kernels.multiply(factors, means, means);
    return { means, scales: unit?.norms, mask: this.mask };
  }

  /** Collective. A vector over the rows, in the order of the columns that `fetch` gives. */
  private wholeRows(local: Float64Array): Float64Array {
    if (!this.byRows) return local;
    const parts = this.comm.allgather(local);
    return this.comm.node.share(() => {
      const whole = sharedArray(Float64Array, this.copies.rows);
      parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
      return whole;
    });
  }
}

/** Where the sizes from `from` on first add up to `amount`, or end. */
function reach(sizes: Float64Array, from: number, amount: number): number {
  let to = from;
  for (let sum = 0; to < sizes.length && sum < amount; to++) sum += sizes[to];
  return to;
}
