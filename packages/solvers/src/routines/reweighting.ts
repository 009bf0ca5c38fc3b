// A concave penalty lies under its tangent in |x| and under its tangent in x², so a weighted ℓ1 or
// ℓ2 solve with these weights can only lower it. Calls here are collective.
import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { kthLargest, kthLargestOfAll, mapMagnitudes } from '@proxfleet/prox/internal';

/** The magnitudes of a vector's entries, and what reweighted methods make of them. */
export class Magnitudes {
  /** The numbers in one entry. */
  readonly width: number;
  private readonly sizes: Float64Array;

  constructor(private readonly space: Space) {
    this.width = space.complex ? 2 : 1;
    this.sizes = new Float64Array(space.map.size);
  }

  /** This rank's, until the next call. */
  of(x: Float64Array): Float64Array {
    kernels.magnitudes(this.width, x, this.sizes);
    return this.sizes;
  }

  largest(x: Float64Array): number {
    const sizes = this.of(x);
    let most = 0;
    for (let j = 0; j < sizes.length; j++) if (sizes[j] > most) most = sizes[j];
    return this.space.total(most, 'max');
  }

  /** Counting from 1, and zero past the last entry. */
  kthLargest(x: Float64Array, k: number): number {
    const { comm, sharded, dimension } = this.space;
    if (k > dimension) return 0;
    if (!sharded || comm.size === 1) return kthLargest(this.of(x), k);
    return kthLargestOfAll(this.of(x), k, (mine) => comm.allgather(mine));
  }

  nonzeros(x: Float64Array): number {
    const sizes = this.of(x);
    let count = 0;
    for (let j = 0; j < sizes.length; j++) if (sizes[j] > 0) count++;
    return this.space.total(count);
  }

  /** x without its entries of magnitude `level` or less. `out` may be `x`. */
  keepAbove(level: number, x: Float64Array, out: Float64Array): void {
    mapMagnitudes(x, this.space, (t) => (t > level ? t : 0), out);
  }

  /** The weights of the tangent in |x|, one for each entry, with the largest made 1. */
  tangentWeights(slope: (t: number) => number, x: Float64Array, out: Float64Array): void {
    const sizes = this.of(x);
    const steepest = slope(0);
    for (let j = 0; j < sizes.length; j++) out[j] = sizes[j] > 0 ? slope(sizes[j]) / steepest : 1;
  }
}
