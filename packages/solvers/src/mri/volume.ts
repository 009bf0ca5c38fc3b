import { SoloCommunicator, type Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { entriesIn, fourier, pickPairs, placesOf } from '@proxfleet/operators/internal';
import { acquisitionsOf, type Acquisition, type Acquisitions } from './acquisition.js';
import { Coils, joined, partOf } from './coils.js';
import type { MriData } from './data.js';

export interface Slice {
  index: number;
  /** Those of this rank's coils. */
  samples: Float64Array;
  /** The root sum of squares of the density-compensated, zero-filled coil images. */
  zeroFilled: Float64Array;
}

/** A rank's share of a scan: some coils of its only slice, or all coils of some of its slices. */
export class Volume {
  readonly pixels: number;
  readonly coils: Coils;
  /** The ranks that hold the other slices. */
  readonly across: Communicator;
  readonly acquisitions: Acquisitions;
  readonly slices: Slice[];
  /** That of the whole zero-filled image; 1 if that is zero. Weights are shares of it. */
  readonly peak: number;

  /** Collective. `run` holds this rank's coils or slices. */
  constructor(
    readonly comm: Communicator,
    readonly data: MriData,
    run: Run,
  ) {
    const [bySlices, alone] = [data.slices > 1, new SoloCommunicator()];
    this.pixels = entriesIn(data.shape);
    this.coils = bySlices ? new Coils(alone, data.coils) : new Coils(comm, data.coils, run);
    this.across = bySlices ? comm : alone;
    this.acquisitions = acquisitionsOf(data);
    const samples = bySlices ? decoupled(data, run) : [ownCoils(data, run)];
    this.slices = samples.map((samples, k) => {
      const images = this.backProjected(samples, this.acquisitions.compensated);
      const zeroFilled = this.coils.rootSumOfSquares(images, new Float64Array(this.pixels));
      return { index: bySlices ? run[0] + k : 0, samples, zeroFilled };
    });
    this.peak = this.greatest(this.slices.map(({ zeroFilled }) => zeroFilled)) || 1;
  }

  /** The images of this rank's coils. */
  backProjected(samples: Float64Array, acquisition: Acquisition): Float64Array {
    const images = this.coils.space(this.pixels).zeros();
    this.coils.each([samples, images], (y, image) => acquisition.backProject(y, image));
    return images;
  }

  /** Collective. The greatest entry that any rank has, or 0. */
  greatest(arrays: readonly Float64Array[]): number {
    let most = 0;
    for (const array of arrays)
      for (let k = 0; k < array.length; k++) most = Math.max(most, array[k]);
    const all = Float64Array.of(most);
    this.comm.allreduce(all, 'max');
    return all[0];
  }

  /** Collective. Every slice's part of an array, given those of this rank's slices. */
  whole(local: Float64Array): Float64Array {
    return joined(this.across.allgather(local));
  }

  /** The job's first image for a slice, or else a copy of `otherwise`. */
  start({ index }: Slice, otherwise: Float64Array): Float64Array {
    const { start, slices } = this.data;
    return (start ? partOf(start, index, slices) : otherwise).slice();
  }
}

function ownCoils({ samples, coils }: MriData, [first, end]: Run): Float64Array {
  return samples.subarray((first * samples.length) / coils, (end * samples.length) / coils);
}

/** The samples of some slices. Each rank inverts the whole readout, which saves a transpose. */
function decoupled({ samples, coils, slices }: MriData, [first, end]: Run): Float64Array[] {
  const lines = samples.length / (2 * coils * slices);
  const kept = Array.from({ length: end - first }, () => new Float64Array(2 * coils * lines));
  const transform = fourier([lines, slices], { axes: [1], centered: true });
  const hybrid = new Float64Array(2 * lines * slices);
  const places = placesOf([lines], [slices]);
  for (let coil = 0; coil < coils; coil++) {
    transform.applyAdjoint(partOf(samples, coil, coils), hybrid);
    for (const [k, slice] of kept.entries())
      pickPairs(places, hybrid.subarray(2 * (first + k)), partOf(slice, coil, coils));
  }
  return kept;
}
