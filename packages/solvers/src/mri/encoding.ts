import { kernels } from '@proxfleet/kernels/internal';
import { asComplex, type Sampling } from '@proxfleet/operators/internal';
import { estimateMaps } from './calibration/espirit.js';
import { strongestCombination } from './calibration/statistics.js';
import { collapsed, positionOf } from './calibration/taps.js';
import { partOf } from './coils.js';
import type { Slice, Volume } from './volume.js';

/** SENSE for one slice: E takes an image to the density-compensated samples of all its coils. */
export class Encoding {
  /** Eᴴy. */
  readonly backProjection: Float64Array;
  readonly sampling: Sampling;

  /** Collective. `maps` are those of this rank's coils, and `work` holds any one image. */
  constructor(
    readonly volume: Volume,
    readonly slice: Slice,
    readonly maps: Float64Array,
    private readonly work: Float64Array,
  ) {
    const { coils, acquisitions } = volume;
    this.sampling = acquisitions.compensated.sampling();
    this.backProjection = new Float64Array(work.length);
    coils.each([maps, slice.samples], (map, samples) => {
      acquisitions.compensated.backProject(samples, work);
      kernels.gatherCoils(map, work, this.backProjection);
    });
    coils.comm.allreduce(this.backProjection);
  }

  /** Collective. out = EᴴEx, one coil at a time so that its image stays in the cache. */
  normal(x: Float64Array, out: Float64Array): void {
    const { volume, work } = this;
    out.fill(0);
    volume.coils.each([this.maps], (map) => {
      kernels.spreadCoils(map, x, work);
      this.sampling.normal(work, work);
      kernels.gatherCoils(map, work, out);
    });
    volume.coils.comm.allreduce(out);
  }

  /** Collective. ‖Ex − y‖² for Cartesian samples, from `normal` = EᴴEx if that is at hand. */
  squaredMisfit(x: Float64Array, normal?: Float64Array): number {
    if (!normal) this.normal(x, (normal = new Float64Array(x.length)));
    const energy = Float64Array.of(kernels.dot(this.slice.samples, this.slice.samples));
    this.volume.coils.comm.allreduce(energy);
    const linear = kernels.dot(x, this.backProjection);
    return Math.max(0, kernels.dot(x, normal) - 2 * linear + energy[0]);
  }
}

/** Gives the maps of all of a slice's coils: the job's, or estimated ones, or 1 for a lone coil. */
function mapSource({ data, coils, pixels }: Volume): (slice: Slice) => Float64Array {
  const { maps, calibration, shape, slices } = data;
  if (maps) return ({ index }) => partOf(maps, index, slices);
  if (!calibration) {
    const ones = asComplex(new Float64Array(pixels).fill(1));
    return () => ones;
  }
  const reference = strongestCombination(calibration.values, coils.total);
  return ({ index }) => {
    const own = slices > 1 ? collapsed(calibration, positionOf(index, slices)) : calibration;
    return estimateMaps(coils, own, shape, reference);
  };
}

/** Collective. One for each of this rank's slices. */
export function encodingsOf(volume: Volume): Encoding[] {
  const { first, count } = volume.coils;
  const [mapsOf, work] = [mapSource(volume), new Float64Array(2 * volume.pixels)];
  return volume.slices.map((slice) => {
    const maps = mapsOf(slice).subarray(first * work.length, (first + count) * work.length);
    return new Encoding(volume, slice, maps, work);
  });
}

/** Collective. The greatest modulus in Eᴴy over the whole volume, or 1 if that is zero. */
export function encodedPeak(volume: Volume, encodings: Encoding[]): number {
  const powers = encodings.map(({ backProjection }) => {
    const power = new Float64Array(volume.pixels);
    kernels.imagePower(backProjection, power);
    return power;
  });
  return Math.sqrt(volume.greatest(powers)) || 1;
}
