import { kernels, onHugePages } from '@proxfleet/kernels/internal';
import type { PixelRows } from './calibration/taps.js';
import type { Volume } from './volume.js';

/** Collective. Multiplies the coil values at each pixel by that pixel's matrix. `out` is not `m`. */
export type Mixer = (m: Float64Array, out: Float64Array) => void;

/** What a node spends on keeping matrices. Those of further slices are made again for each use. */
export const MIXER_BYTES = 2 ** 31;

/** Makes a rank's mixers. Each holds only the rows for this rank's coils. */
export class Mixers {
  private readonly length: number;
  private room: number;
  private spare?: Float64Array;

  constructor(
    private readonly volume: Volume,
    bytes = MIXER_BYTES,
  ) {
    const { coils, pixels, comm } = volume;
    this.length = 2 * coils.count * coils.total * pixels;
    this.room = bytes / comm.node.size;
  }

  of(rowAt: PixelRows): Mixer {
    this.room -= 8 * this.length;
    const fresh = () => onHugePages(new Float64Array(this.length));
    const keep = this.room >= 0 || this.volume.data.slices === 1;
    const kept = keep ? this.planes(rowAt, fresh()) : undefined;
    const { coils } = this.volume;
    return (m, out) => {
      const planes = kept ?? this.planes(rowAt, (this.spare ??= fresh()));
      const parts = coils.comm.allgather(m);
      coils.each([planes, out.fill(0)], (row, image) => {
        let at = 0;
        for (const part of parts)
          kernels.gatherCoils(row.subarray(at, (at += part.length)), part, image);
      });
    };
  }

  /** One image for each entry of the matrices, conjugated, so that a row acts like coil maps. */
  private planes(rowAt: PixelRows, planes: Float64Array): Float64Array {
    const { coils, pixels, data } = this.volume;
    const width = data.shape[data.shape.length - 1];
    const [entries, stride] = [coils.count * coils.total, 2 * coils.total ** 2];
    for (let row = 0; row < pixels / width && entries > 0; row++) {
      const matrices = rowAt(row);
      for (let entry = 0; entry < entries; entry++) {
        let from = 2 * (coils.first * coils.total + entry);
        for (let j = 0, to = 2 * (entry * pixels + row * width); j < width; j++, from += stride) {
          planes[to++] = matrices[from];
          planes[to++] = -matrices[from + 1];
        }
      }
    }
    return planes;
  }
}

/** The diagonals of Hermitian matrices, as a real image for each of this rank's coils. */
export function diagonalOf({ coils, pixels, data }: Volume, rowAt: PixelRows): Float64Array {
  const { first, count, total } = coils;
  const width = data.shape[data.shape.length - 1];
  const images = new Float64Array(count * pixels);
  for (let row = 0; row < pixels / width; row++) {
    const matrices = rowAt(row);
    for (let coil = 0; coil < count; coil++) {
      const entry = (first + coil) * (total + 1);
      for (let j = 0; j < width; j++)
        images[coil * pixels + row * width + j] = matrices[2 * (j * total * total + entry)];
    }
  }
  return images;
}
