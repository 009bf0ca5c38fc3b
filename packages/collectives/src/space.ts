import { IndexMap, ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import { kernels, onHugePages } from '@proxfleet/kernels/internal';
import type { Communicator, Reduction } from './communicator.js';
import { SoloCommunicator } from './solo.js';

/** A whole vector, in a form that does not depend on the ranks that held it. */
export type SavedVector = {
  /** In real numbers. */
  length: number;
  /** The rising places of `values`; absent when they are all there. */
  indices?: Uint32Array;
  values: Float64Array;
};

export interface SpaceLayout {
  comm?: Communicator;
  /** The entries that this rank holds. Without it every rank holds all, with the same bits. */
  shard?: IndexMap;
  /** Entries are interleaved pairs, with the real inner product. */
  complex?: boolean;
}

/** Where a vector lives: sharded over the ranks, or replicated. Methods that reduce are collective. */
export class Space {
  readonly comm: Communicator;
  readonly sharded: boolean;
  readonly complex: boolean;
  /** Which entries this rank holds. */
  readonly map: IndexMap;
  /** Real numbers in this rank's part of a vector. */
  readonly length: number;
  private readonly scalar = new Float64Array(1);

  constructor(
    readonly dimension: number,
    { comm = new SoloCommunicator(), shard, complex = false }: SpaceLayout = {},
  ) {
    this.comm = comm;
    this.sharded = shard !== undefined;
    this.complex = complex;
    this.map = shard ?? new IndexMap(dimension);
    this.length = this.map.size * this.width;
  }

  private get width(): number {
    return this.complex ? 2 : 1;
  }

  zeros(): Float64Array {
    return onHugePages(new Float64Array(this.length));
  }

  /** A vector that `fill` writes once and nobody changes. If replicated, a node holds one copy. */
  constant(fill: (vector: Float64Array) => void): Float64Array {
    const make = () => {
      const vector = sharedArray(Float64Array, this.length);
      fill(vector);
      return vector;
    };
    return this.sharded ? make() : this.comm.node.share(make);
  }

  /** This rank's part of a whole vector, not to be written: it may be the vector itself. */
  part(whole: Float64Array): Float64Array {
    if (!this.sharded) return whole;
    const local = this.zeros();
    this.map.pick(whole, local, this.width);
    return local;
  }

  /** Turns sums (or extremes) over this rank's entries into those over all entries, in place. */
  complete(partial: Float64Array, reduction?: Reduction): void {
    if (this.sharded) this.comm.allreduce(partial, reduction);
  }

  total(partial: number, reduction?: Reduction): number {
    this.scalar[0] = partial;
    this.complete(this.scalar, reduction);
    return this.scalar[0];
  }

  dot(x: Float64Array, y: Float64Array): number {
    return this.total(kernels.dot(x, y));
  }

  norm(x: Float64Array): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** The whole of `x`, on every rank. Only nonzeros travel. */
  save(x: Float64Array): SavedVector {
    const { width } = this;
    const places = new Int32Array(kernels.findNonzeros(x, new Int32Array(0)));
    kernels.findNonzeros(x, places);
    const mine = new Float64Array(2 * places.length);
    for (let k = 0; k < places.length; k++) {
      const local = places[k];
      mine[2 * k] = this.map.toGlobal(Math.floor(local / width)) * width + (local % width);
      mine[2 * k + 1] = x[local];
    }
    return assemble(this.dimension * width, this.sharded ? this.comm.allgather(mine) : [mine]);
  }

  /** This rank's part of a saved vector. */
  restore({ length, indices, values }: SavedVector): Float64Array {
    const { width } = this;
    if (length !== this.dimension * width || values.length !== (indices?.length ?? length)) {
      const message = `A vector of ${length} numbers does not fit a space of ${this.dimension * width}.`;
      throw new ProxfleetError('input', message);
    }
    const x = this.zeros();
    if (!indices) this.map.pick(values, x, width);
    indices?.forEach((index, k) => {
      const local = this.map.toLocal(Math.floor(index / width));
      if (local >= 0) x[local * width + (index % width)] = values[k];
    });
    return x;
  }
}

/** Builds a vector from lists of (index, value) pairs, in whichever form is smaller. */
function assemble(length: number, parts: Float64Array[]): SavedVector {
  const count = parts.reduce((sum, part) => sum + part.length / 2, 0);
  const visit = (take: (index: number, value: number) => void) => {
    for (const part of parts) for (let k = 0; k < part.length; k += 2) take(part[k], part[k + 1]);
  };
  if (3 * count >= 2 * length) {
    const values = new Float64Array(length);
    visit((index, value) => (values[index] = value));
    return { length, values };
  }
  const found = new Uint32Array(count);
  const foundValues = new Float64Array(count);
  let next = 0;
  visit((index, value) => {
    found[next] = index;
    foundValues[next++] = value;
  });
  if (found.every((index, k) => k === 0 || found[k - 1] < index))
    return { length, indices: found, values: foundValues };
  const order = found.map((_, k) => k).sort((a, b) => found[a] - found[b]);
  const values = Float64Array.from(order, (k) => foundValues[k]);
  return { length, indices: order.map((k) => found[k]), values };
}

/** Every entry of a saved vector. */
export function expand({ length, indices, values }: SavedVector): Float64Array {
  if (!indices) return values;
  const whole = new Float64Array(length);
  indices.forEach((index, k) => (whole[index] = values[k]));
  return whole;
}
