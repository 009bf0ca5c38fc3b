import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, type Run } from '@proxfleet/core/internal';
import type { HaloedStrip } from '@proxfleet/kernels/internal';

/** An image is held row by row, and a row is one line of `width` numbers for each channel. */
export interface ImageShape {
  height: number;
  width: number;
  channels: number;
}

/** An image dealt out in strips of rows, in rank order. A strip may be thin or empty. */
export class Strips {
  readonly from: number;
  readonly to: number;
  /** Numbers in a row. */
  readonly stride: number;
  readonly space: Space;
  private readonly heights: number[];
  private readonly hops = new Map<number, number>();
  private ends = new Float64Array(0);

  /** Collective. */
  constructor(
    readonly comm: Communicator,
    readonly shape: ImageShape,
    [from, to]: Run = [0, shape.height],
  ) {
    [this.from, this.to, this.stride] = [from, to, shape.channels * shape.width];
    this.heights = comm.allgather(Float64Array.of(to - from)).map(([height]) => height);
    this.space = this.fields(1);
  }

  /** The space of so many images end to end. */
  fields(planes: number): Space {
    const { comm, from, to, stride } = this;
    const { height } = this.shape;
    const runs = Array.from({ length: planes }, (_, k): Run => [
      (k * height + from) * stride,
      (k * height + to) * stride,
    ]);
    const dimension = planes * height * stride;
    return new Space(dimension, { comm, shard: new IndexMap(dimension, runs) });
  }

  /**
   * Collective. Adds to each plane's strip the `depth` rows before and after it, taking the image
   * as periodic. They hold until the next call.
   */
  withHalos(planes: readonly Float64Array[], depth: number): HaloedStrip[] {
    const length = depth * this.stride;
    const all = planes.length * length;
    if (this.ends.length < 2 * all) this.ends = new Float64Array(2 * all);
    const [forward, backward] = [this.ends.subarray(0, all), this.ends.subarray(all, 2 * all)];
    const strips = planes.map((own, k) => ({
      above: forward.subarray(k * length, (k + 1) * length),
      own,
      below: backward.subarray(k * length, (k + 1) * length),
    }));
    for (let hop = this.hopsFor(depth); hop > 0; hop--) {
      // A thin strip passes on, with its own rows, those that the last hop brought.
      for (const { above, own, below } of strips) {
        const kept = Math.min(length, own.length);
        above.copyWithin(0, kept).set(own.subarray(own.length - kept), length - kept);
        below.copyWithin(kept, 0).set(own.subarray(0, kept));
      }
      this.comm.exchange(forward, backward);
    }
    return strips;
  }

  /** A view of this rank's rows of a whole image. */
  own(whole: Float64Array): Float64Array {
    return whole.subarray(this.from * this.stride, this.to * this.stride);
  }

  /** Collective. The whole image, on rank 0 alone. */
  gather(own: Float64Array): Float64Array | undefined {
    const parts = this.comm.allgather(own);
    if (this.comm.rank > 0) return undefined;
    const whole = new Float64Array(this.space.dimension);
    let at = 0;
    for (const part of parts) {
      whole.set(part, at);
      at += part.length;
    }
    return whole;
  }

  /** The first row that this rank's node holds, and the one after its last. */
  rowsOfNode(): number[] {
    const { rank, node } = this.comm;
    const start = (of: number) => this.heights.slice(0, of).reduce((sum, rows) => sum + rows, 0);
    return [start(rank - node.rank), start(rank - node.rank + node.size)];
  }

  /** The fewest consecutive ranks that always hold `depth` rows between them. */
  private hopsFor(depth: number): number {
    const { heights } = this;
    let most = this.hops.get(depth);
    if (most !== undefined) return most;
    most = 0;
    for (let first = 0; first < heights.length; first++) {
      let count = 0;
      for (let rows = 0; rows < depth; count++) rows += heights[(first + count) % heights.length];
      most = Math.max(most, count);
    }
    this.hops.set(depth, most);
    return most;
  }
}
