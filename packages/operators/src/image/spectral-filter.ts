import { sharedArray } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { ImageBoundary } from './band.js';
import type { Strips } from './strips.js';

const [DOWN, ACROSS] = [Int32Array.of(0), Int32Array.of(1)];

/**
 * Multiplies the spectrum of an image in strips by real gains: the Fourier spectrum for a periodic
 * boundary, and the cosine spectrum for a reflecting one. Each rank transforms its own rows. After
 * one allgather, the ranks of each node share out the columns, so nodes repeat that half of the work.
 */
export class SpectralFilter {
  /** Radians a pixel. This rank's gains have a row for each of `down`, a column for each of `across`. */
  readonly down: Float64Array;
  readonly across: Float64Array;
  /** Numbers in a row of the spectrum, and the first of them that is this rank's. */
  private readonly stride: number;
  private readonly first: number;
  private readonly rowShape: Int32Array;
  private readonly columnShape: Int32Array;
  private readonly rows: Float64Array;
  private readonly columns: Float64Array;
  /** The node's rows, from `nodeRows[0]` up to `nodeRows[1]`, on their way back. */
  private readonly returned: Float64Array;
  private readonly nodeRows: number[];

  /** Collective. */
  constructor(
    private readonly strips: Strips,
    readonly boundary: ImageBoundary,
  ) {
    const { comm, shape, from, to } = strips;
    const { height, width, channels } = shape;
    const { node } = comm;
    const [turn, parts] = boundary === 'periodic' ? [2 * Math.PI, 2] : [Math.PI, 1];
    const kept = boundary === 'periodic' ? (width >> 1) + 1 : width;
    const cut = (rank: number) => Math.floor((channels * kept * rank) / node.size);
    const [first, count] = [cut(node.rank), cut(node.rank + 1) - cut(node.rank)];
    [this.stride, this.first] = [channels * kept * parts, first * parts];
    this.down = Float64Array.from({ length: height }, (_, k) => (turn * k) / height);
    this.across = Float64Array.from(
      { length: count * parts },
      (_, k) => (turn * ((first + Math.floor(k / parts)) % kept)) / width,
    );
    this.rowShape = Int32Array.of((to - from) * channels, width);
    this.columnShape = Int32Array.of(height, count);
    this.rows = new Float64Array((to - from) * this.stride);
    this.columns = comm.size === 1 ? this.rows : new Float64Array(height * count * parts);
    this.nodeRows = strips.rowsOfNode();
    const length = comm.size === 1 ? 0 : (this.nodeRows[1] - this.nodeRows[0]) * this.stride;
    this.returned = node.share(() => sharedArray(Float64Array, length));
  }

  /** Collective, and in place. */
  apply(gains: Float64Array, x: Float64Array): void {
    const { rowShape, columnShape, columns } = this;
    const periodic = this.boundary === 'periodic';
    const alone = columns === this.rows;
    if (periodic) kernels.realFft(rowShape, ACROSS, x, this.rows);
    else kernels.dct(rowShape, ACROSS, x, this.rows);
    if (!alone) this.fetchColumns();
    if (periodic) kernels.fft(columnShape, DOWN, false, columns, columns);
    else kernels.dct(columnShape, DOWN, columns, columns);
    kernels.multiply(gains, columns, columns);
    if (periodic) kernels.inverseFft(columnShape, DOWN, false, columns, columns);
    else kernels.inverseDct(columnShape, DOWN, columns, columns);
    const rows = alone ? this.rows : this.returnColumns();
    if (periodic) kernels.inverseRealFft(rowShape, ACROSS, rows, x);
    else kernels.inverseDct(rowShape, ACROSS, rows, x);
  }

  private fetchColumns(): void {
    const { length } = this.across;
    let row = 0;
    for (const part of this.strips.comm.allgather(this.rows)) {
      for (let at = 0; at < part.length; at += this.stride)
        this.columns.set(part.subarray(at + this.first, at + this.first + length), length * row++);
    }
  }

  private returnColumns(): Float64Array {
    const { strips, stride, returned } = this;
    const { length } = this.across;
    const [top, bottom] = this.nodeRows;
    for (let row = top; row < bottom; row++) {
      const part = this.columns.subarray(row * length, (row + 1) * length);
      returned.set(part, (row - top) * stride + this.first);
    }
    strips.comm.node.barrier();
    return returned.subarray((strips.from - top) * stride, (strips.to - top) * stride);
  }
}
