import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, type Run } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';

/** The coils of a slice that this rank holds. Its arrays of coil images hold just those. */
export class Coils {
  readonly first: number;
  readonly count: number;

  constructor(
    /** The ranks that share the slice. */
    readonly comm: Communicator,
    readonly total: number,
    [first, end]: Run = [0, total],
  ) {
    [this.first, this.count] = [first, end - first];
  }

  /** That of arrays with so many complex entries for each coil. */
  space(entries: number): Space {
    const { comm, total, first, count } = this;
    const shard = new IndexMap(total * entries, [[first * entries, (first + count) * entries]]);
    return new Space(total * entries, { comm, shard, complex: true });
  }

  /** Calls `visit` for each coil in turn, with that coil's part of each array. */
  each(arrays: Float64Array[], visit: (...parts: Float64Array[]) => void): void {
    for (let coil = 0; coil < this.count; coil++)
      visit(...arrays.map((array) => partOf(array, coil, this.count)));
  }

  /** Collective. The sum of squares over all coils, at each pixel. */
  power(images: Float64Array, out: Float64Array): void {
    kernels.imagePower(images, out);
    this.comm.allreduce(out);
  }

  /** Collective. Overwrites and gives `out`. */
  rootSumOfSquares(images: Float64Array, out: Float64Array): Float64Array {
    this.power(images, out);
    for (let pixel = 0; pixel < out.length; pixel++) out[pixel] = Math.sqrt(out[pixel]);
    return out;
  }
}

/** One of the `count` equal parts of an array. */
export function partOf(array: Float64Array, index: number, count: number): Float64Array {
  const length = array.length / count;
  return array.subarray(index * length, (index + 1) * length);
}

/** Arrays end to end, in a fresh one. */
export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
