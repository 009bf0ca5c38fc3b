import { kernels, type Adjustment, type Square } from '@proxfleet/kernels/internal';
import { sumGram } from '../block/summed-gram.js';
import type { Fit } from '../model.js';
import type { Columns } from '../problem.js';

/** A fold's Gram matrix is taken as a difference only if that loses under two digits. */
const CANCELLED = 1e-2;

export function rowOf({ values, stride, size }: Square, i: number): Float64Array {
  return values.subarray(i * stride, i * stride + size);
}

/**
 * The Gram matrices of each fit to a matrix whose rows are dealt out. A fold's is that of all rows
 * less that of its held-out ones, so the folds together cost as much as one. Only each node's leader
 * keeps them.
 */
export class FoldGrams {
  /** Of the latest fit's columns, with room for one more row and column. */
  readonly fitted: Square;
  /** Of its held-out rows, centred as the fit is but not scaled. */
  readonly heldOut: Square;
  private readonly all: Square;

  /** Collective. */
  constructor(
    private readonly full: Fit,
    private readonly source: Columns,
  ) {
    const size = source.squares.length;
    const leads = source.shard.sharding.comm.node.rank === 0;
    [this.fitted, this.heldOut, this.all] = [size + 1, size, size].map((stride) => ({
      values: new Float64Array(leads ? stride ** 2 : 0),
      stride,
      size,
    }));
    this.multiply(this.all, { means: full.adjustment.means });
  }

  /** Collective. `left` is 1 on the rows that the fit leaves out, and `squares` are its columns'. */
  turnTo({ adjustment }: Fit, squares: Float64Array, left?: Float64Array): void {
    const { fitted, heldOut, all, full } = this;
    const { node } = this.source.shard.sharding.comm;
    const { means, mask } = adjustment;
    const scales = squares.map((square, j) => (square > 0 ? (adjustment.scales?.[j] ?? 1) : 0));
    const shift = squares.map((_, j) => (means?.[j] ?? 0) - (full.adjustment.means?.[j] ?? 0));
    if (left) this.multiply(heldOut, { means, mask: left });
    const cancelled = node.share(() => {
      let lost = false;
      for (let i = 0; i < all.size; i++) {
        const row = rowOf(fitted, i);
        kernels.combine(1, rowOf(all, i), full.rows * shift[i], shift, row);
        lost ||= !(squares[i] >= CANCELLED * row[i] * scales[i] ** 2);
        if (left) kernels.axpy(-1, rowOf(heldOut, i), row);
        kernels.multiply(scales, row, row);
        kernels.combine(scales[i], row, 0, row, row);
      }
      return lost;
    });
    if (cancelled) this.multiply(fitted, { means, scales, mask });
  }

  private multiply(matrix: Square, adjustment: Adjustment): void {
    const { operator, sharding } = this.source.shard;
    const every = Int32Array.from(this.source.squares.keys());
    const { lines, across } = operator;
    sumGram(sharding.comm, matrix, 0, ({ top, bottom, out, stride }) =>
      kernels.gramRows(lines, across, every, adjustment, top, bottom, out, stride),
    );
  }
}
