// SPIRiT's consistency: each k-space value is a fixed combination of its neighbours in all coils.
// In the image that reads m = G·m, with one matrix G for each pixel.
import type { Communicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { entriesIn } from '@proxfleet/operators/internal';
import * as z from 'zod';
import type { Calibration, MriData } from '../data.js';
import type { Slice, Volume } from '../volume.js';
import { collapsed, pixelRows, positionOf, type PixelRows, type Taps } from './taps.js';
import { cropped, windowRelations } from './windows.js';

export const calibrationOptions = {
  kernel: z
    .int()
    .min(3)
    .max(9)
    .refine((side) => side % 2 === 1, 'it must be odd')
    .default(5)
    .describe('The side of the window of neighbours; odd.'),
  ridge: z
    .number()
    .min(1e-10)
    .default(1e-3)
    .describe("The calibration's regularisation, as a share of its mean eigenvalue."),
};

interface Settings {
  kernel: number;
  ridge: number;
}

const MOST_SIDE = 24;
/** The relations of a window with this many entries take 0.27 GB, and minutes to find. */
const MOST_ENTRIES = 4096;

/** Why a method that rests on this consistency cannot take the scan. */
export function spiritRefusal(data: MriData, { kernel }: Settings): string | undefined {
  const { coils, calibration, maps, start, noise } = data;
  if (maps) return 'takes no coil maps';
  if (start) return 'takes no start, as its unknowns are the coil images';
  if (noise !== undefined) return 'takes no noise level';
  if (!calibration) return undefined;
  if (Math.min(...calibration.shape) <= kernel) {
    const found = calibration.shape.join(' × ');
    return `needs calibration data longer than its kernel of ${kernel}, and has ${found}`;
  }
  return coils * kernel ** calibration.shape.length > MOST_ENTRIES
    ? `takes at most ${MOST_ENTRIES} kernel entries over all coils, so needs a smaller kernel`
    : undefined;
}

/**
 * Collective. The taps of G − I. With j the centre of coil c, the ridge regression of entry j on the
 * others is e_j − v/v_j, where v is column j of one inverse that serves all coils.
 */
export function inconsistencyTaps(
  comm: Communicator,
  calibration: Calibration,
  coils: number,
  { kernel, ridge }: Settings,
): Taps {
  const shape = calibration.shape.map(() => kernel);
  const inverse = windowRelations(
    comm,
    cropped(calibration, coils, MOST_SIDE),
    shape,
    coils,
    ridge,
  );
  const size = entriesIn(shape) * coils;
  const values = new Float64Array(2 * size * coils);
  for (let coil = 0; coil < coils; coil++) {
    const j = (entriesIn(shape) >> 1) * coils + coil;
    const pivot = inverse[2 * (j * size + j)];
    for (let i = 0; i < size; i++) {
      const to = 2 * ((Math.floor(i / coils) * coils + coil) * coils + (i % coils));
      values[to] = -inverse[2 * (i * size + j)] / pivot;
      values[to + 1] = -inverse[2 * (i * size + j) + 1] / pivot;
    }
  }
  return { shape, values };
}

/** Collective. For each slice, the rows of G − I. One coil has no other to agree with: G = I. */
export function inconsistency(volume: Volume, settings: Settings): (slice: Slice) => PixelRows {
  const { calibration, shape, slices, coils } = volume.data;
  if (!calibration) {
    const none = { shape: shape.map(() => 1), values: new Float64Array(2) };
    return () => pixelRows(none, shape, 1);
  }
  const taps = inconsistencyTaps(volume.comm, calibration, coils, settings);
  return ({ index }) =>
    pixelRows(slices > 1 ? collapsed(taps, -positionOf(index, slices)) : taps, shape, coils);
}

/** G, from G − I. */
export function plusIdentity(rowAt: PixelRows, coils: number): PixelRows {
  return (row) => {
    const matrices = rowAt(row);
    for (let start = 0; start < matrices.length; start += 2 * coils * coils)
      for (let coil = 0; coil < coils; coil++) matrices[start + 2 * coil * (coils + 1)] += 1;
    return matrices;
  };
}

/** Q = (G − I)ᴴ(G − I), from G − I. */
export function squared(rowAt: PixelRows, coils: number): PixelRows {
  const product = { rows: coils, inner: coils, columns: coils, adjoint: true };
  let squares: Float64Array | undefined;
  return (row) => {
    const matrices = rowAt(row);
    squares ??= new Float64Array(matrices.length);
    kernels.complexProducts(product, matrices, matrices, squares);
    return squares;
  };
}

/** (I + βQ)⁻¹, from Q. */
export function damped(rowAt: PixelRows, coils: number, beta: number): PixelRows {
  return (row) => {
    const matrices = rowAt(row);
    kernels.invertShifted(coils, 1, beta, matrices);
    return matrices;
  };
}
