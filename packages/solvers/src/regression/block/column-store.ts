import type { Communicator } from '@proxfleet/collectives/internal';
import { isSparse, majorAxis, sharedArray } from '@proxfleet/core/internal';
import { kernels, type Adjustment, type Lines } from '@proxfleet/kernels/internal';
import { MatrixOperator } from '@proxfleet/operators/internal';
import type { Columns } from '../problem.js';
import { ColumnBuffer } from './column-buffer.js';
import { adjustmentOf, type Column } from './column.js';

/** Whole columns, ready for a kernel. Their rows are the ranks' rows in rank order. */
export interface ColumnView {
  lines: Lines;
  select: Int32Array;
  adjustment: Adjustment;
}

/** Entries sent in one round, which bounds the buffers that they pass through. */
const BATCH = 1 << 20;

/**
 * Gives every node whole columns. One node with contiguous columns reads them in place; otherwise a
 * collective brings each column once, from the ranks that hold its pieces, into a copy per node.
 */
export class ColumnStore {
  private readonly comm: Communicator;
  private readonly inPlace?: Lines;
  private readonly buffer: ColumnBuffer;
  private readonly byRows: boolean;
  private mask?: Float64Array;

  constructor(
    private readonly source: Columns,
    rows: number,
  ) {
    const { matrix, sharding } = source.shard;
    this.comm = sharding.comm;
    this.byRows = sharding.axis === 'rows';
    this.buffer = new ColumnBuffer(rows, isSparse(matrix));
    if (this.comm.nodes === 1 && majorAxis(matrix) === 'columns') {
      this.inPlace = new MatrixOperator(matrix).lines;
    }
  }

  /** Collective. Columns that a call leaves out may be dropped, and fetched again if they return. */
  fetch(columns: readonly Column[]): ColumnView {
    const { mask } = this.source.adjustment;
    this.mask ??= mask && this.wholeRows(mask);
    const adjustment = adjustmentOf(columns, this.source.adjustment, this.mask);
    const ids = columns.map(({ id }) => id);
    if (this.inPlace) return { lines: this.inPlace, select: Int32Array.from(ids), adjustment };

    const { node } = this.comm;
    const missing = node.share(() => [...ids.keys()].filter((k) => !this.buffer.has(ids[k])));
    for (let next = 0; next < missing.length;) {
      const batch: number[] = [];
      for (let entries = 0; next < missing.length && entries < BATCH; next++) {
        batch.push(ids[missing[next]]);
        entries += columns[missing[next]].entries;
      }
      const parts = this.comm.allgather(this.pack(batch));
      if (node.rank === 0) this.unpack(batch, parts, ids);
    }
    return { ...node.share(() => this.buffer.view(ids)), adjustment };
  }

  /** Collective. A vector over the rows, in the order of the columns that `fetch` gives. */
  private wholeRows(local: Float64Array): Float64Array {
    if (!this.byRows) return local;
    const parts = this.comm.allgather(local);
    return this.comm.node.share(() => {
      const whole = sharedArray(
        Float64Array,
        parts.reduce((sum, part) => sum + part.length, 0),
      );
      parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
      return whole;
    });
  }

  /** This rank's row count, each column's size here (−1 if held elsewhere), the values, the rows. */
  private pack(batch: number[]): Float64Array {
    const { operator, sharding } = this.source.shard;
    const { lines, rows, across } = operator;
    const local = batch.map((id) => (this.byRows ? id : sharding.shard.toLocal(id)));
    const held = local.filter((j) => j >= 0);
    const sizeOf = (j: number) =>
      j < 0 ? -1 : lines.indices ? lines.ends[j] - lines.starts[j] : rows;
    const total = held.reduce((sum, j) => sum + sizeOf(j), 0);
    const message = new Float64Array(1 + batch.length + (lines.indices ? 2 : 1) * total);
    message.set([rows, ...local.map(sizeOf)]);
    let at = 1 + batch.length;
    if (across && !lines.indices) {
      kernels.gatherColumns(lines, Int32Array.from(held), message.subarray(at));
      return message;
    }
    for (const j of held) {
      const start = lines.indices ? lines.starts[j] : lines.offset + j * lines.stride;
      const size = sizeOf(j);
      message.set(lines.values.subarray(start, start + size), at);
      if (lines.indices) {
        for (let k = 0; k < size; k++)
          message[total + at + k] = lines.indices[start + k] - lines.first;
      }
      at += size;
    }
    return message;
  }

  private unpack(batch: number[], parts: Float64Array[], live: number[]): void {
    const sparse = isSparse(this.source.shard.matrix);
    const header = 1 + batch.length;
    const totals = parts.map((part) => (part.length - header) / (sparse ? 2 : 1));
    const cursors = parts.map(() => header);
    this.buffer.reserve(
      totals.reduce((sum, total) => sum + total),
      live,
    );
    batch.forEach((id, k) => {
      let firstRow = 0;
      parts.forEach((part, rank) => {
        const [at, size] = [cursors[rank], part[1 + k]];
        if (size < 0) return;
        const rows = sparse
          ? part.subarray(totals[rank] + at, totals[rank] + at + size)
          : undefined;
        this.buffer.append(id, part.subarray(at, at + size), rows, firstRow);
        cursors[rank] += size;
        firstRow += part[0];
      });
    });
  }
}
