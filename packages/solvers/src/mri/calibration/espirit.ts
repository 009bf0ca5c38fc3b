// Coil maps by ESPIRiT (Uecker et al., 2014): at each pixel, the vector of coils that best obeys the
// relations among neighbours in the calibration data. The paper finds those by an SVD and a cut in
// its singular values. A ridge inverse is a soft form of that cut, and takes far less time.
import { sharedArray } from '@proxfleet/core/internal';
import { kernels, onHugePages } from '@proxfleet/kernels/internal';
import { entriesIn, placesOf, stridesOf } from '@proxfleet/operators/internal';
import type { Coils } from '../coils.js';
import type { Calibration } from '../data.js';
import { pixelRows, type Taps } from './taps.js';
import { cropped, windowRelations } from './windows.js';

const RIDGE = 0.02;
const INVERSE_STEPS = 4;
/** Where even the best vector breaks the relations by this share, there is no object. */
const BACKGROUND = 0.25;
/** Shorter windows do not resolve the object's outline. */
const OUTLINING_WINDOW = 4;
/** The inverse's cost grows with the cube of a window's entries in all coils. */
const MOST_ENTRIES = 800;

function windowFor(shape: number[], coils: number): number[] {
  const affordable = Math.floor((MOST_ENTRIES / coils) ** (1 / shape.length));
  // With a third of the data's side, the windows outnumber the dimensions that they span.
  return shape.map((size) => Math.max(2, Math.min(6, affordable, Math.ceil(size / 3))));
}

/** Those of Z(r), for which m·Z(r)·mᴴ is how much coil values m at r break the relations. */
function violationTaps(relations: Float64Array, window: number[], coils: number): Taps {
  const shape = window.map((size) => 2 * size - 1);
  const values = new Float64Array(2 * entriesIn(shape) * coils * coils);
  const offsets = placesOf(window, stridesOf(shape));
  const centre = entriesIn(shape) >> 1;
  let from = 0;
  for (const left of offsets) {
    for (let coil = 0; coil < coils; coil++) {
      for (const right of offsets) {
        const to = 2 * ((centre + left - right) * coils + coil) * coils;
        for (let k = 0; k < 2 * coils; k++) values[to + k] += relations[from++] / offsets.length;
      }
    }
  }
  return { shape, values };
}

function squaredNorm(vectors: Float64Array, from: number, length: number): number {
  let sum = 0;
  for (let k = from; k < from + length; k++) sum += vectors[k] * vectors[k];
  return sum;
}

/**
 * Collective. The maps of all coils, of which a node holds one copy. Inverse iteration from
 * `reference` gives that combination of coils the same phase everywhere, in every slice.
 */
export function estimateMaps(
  { comm, total: coils }: Coils,
  calibration: Calibration,
  shape: number[],
  reference: Float64Array,
): Float64Array {
  const centre = cropped(calibration, coils, shape.length === 2 ? 24 : 16);
  const window = windowFor(centre.shape, coils);
  const relations = windowRelations(comm, centre, window, coils, RIDGE);
  const rowAt = pixelRows(violationTaps(relations, window, coils), shape, coils);
  const background = Math.min(...window) >= OUTLINING_WINDOW ? BACKGROUND : Infinity;

  const [pixels, width] = [entriesIn(shape), shape[shape.length - 1]];
  const maps = comm.node.share(() => onHugePages(sharedArray(Float64Array, 2 * coils * pixels)));
  const starts = new Float64Array(2 * width * coils).map((_, k) => reference[k % (2 * coils)]);
  let [before, after] = [starts.slice(), starts.slice()];
  const product = { rows: 1, inner: coils, columns: coils, adjoint: false };
  const store = (pixel: number, from: number) => {
    const norm = Math.sqrt(squaredNorm(after, from, 2 * coils));
    const eigenvalue = Math.sqrt(squaredNorm(before, from, 2 * coils)) / norm;
    if (!(eigenvalue < background)) return;
    for (let coil = 0; coil < coils; coil++) {
      maps[2 * (coil * pixels + pixel)] = after[from + 2 * coil] / norm;
      maps[2 * (coil * pixels + pixel) + 1] = after[from + 2 * coil + 1] / norm;
    }
  };
  for (let row = comm.node.rank; row < pixels / width; row += comm.node.size) {
    const inverses = rowAt(row);
    kernels.invertShifted(coils, 0, 1, inverses);
    after.set(starts);
    for (let step = 0; step < INVERSE_STEPS; step++) {
      [before, after] = [after, before];
      kernels.complexProducts(product, before, inverses, after);
    }
    for (let j = 0; j < width; j++) store(row * width + j, 2 * j * coils);
  }
  comm.node.barrier();
  return maps;
}
