import type { Communicator } from '@proxfleet/collectives/internal';
import { kernels, type Square } from '@proxfleet/kernels/internal';

/** Rows `top` up to `bottom` of a lower triangle, which `out` holds from its start. */
export interface Panel {
  top: number;
  bottom: number;
  out: Float64Array;
  stride: number;
}

/** Gram entries reduced in one round, which bounds each rank's buffer. */
const PANEL = 1 << 20;

/**
 * Fills a Gram matrix from row `from` on, where the data's rows are dealt out: `multiply` gives this
 * rank's part of each entry, and each node's leader writes down the sums. Collective.
 */
export function sumGram(
  comm: Communicator,
  matrix: Square,
  from: number,
  multiply: (panel: Panel) => void,
): void {
  const { values, stride, size } = matrix;
  const height = Math.min(size - from, Math.ceil(PANEL / size));
  const buffer = new Float64Array(height * size);
  for (let top = from; top < size; top += height) {
    const bottom = Math.min(size, top + height);
    const out = buffer.subarray(0, (bottom - top) * bottom).fill(0);
    multiply({ top, bottom, out, stride: bottom });
    comm.allreduce(out);
    if (comm.node.rank > 0) continue;
    for (let i = top; i < bottom; i++)
      values.set(out.subarray((i - top) * bottom, (i - top) * bottom + i + 1), i * stride);
    kernels.mirrorRows(matrix, top, bottom);
  }
}
