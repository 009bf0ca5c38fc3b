import { entriesIn } from '@proxfleet/operators/internal';
import { chooseMriMethod, MIXER_BYTES, type MriData } from '@proxfleet/solvers/internal';
import type { Layout, Scan } from '../kind.js';
import type { MriInput } from './rank.js';
import { readMri } from './read.js';
import type { MriJob } from './schema.js';

/** Multiplications for each pixel of a coil, in a step's two FFTs. */
const PIXEL_WORK = 50;
/** A coil or a slice cannot be divided, so it counts for no more than earns one thread. */
const MOST_PART_WORK = 500_000;
const COMPLEX_BYTES = 16;
/** Images that a method keeps for each unknown one, at most. */
const IMAGES_KEPT = 14;

function layoutOf(data: MriData, ofCoilImages: boolean): Layout {
  const { shape, slices, coils, pattern, samples, maps } = data;
  const bySlices = slices > 1;
  const image = COMPLEX_BYTES * entriesIn(shape);
  const matrices = 2 * coils * coils * image;
  const slice = ofCoilImages ? IMAGES_KEPT * coils * image : (coils + IMAGES_KEPT) * image;
  const doubledGrids = 'trajectory' in pattern ? 3 * 2 ** shape.length : 0;
  const extent = bySlices ? slices : coils;
  return {
    partition: bySlices ? 'slices' : 'coils',
    reason: bySlices
      ? 'the readout is fully sampled, so its slices are independent'
      : "each coil's transforms are independent",
    extent,
    interleave: false,
    weights: () => Promise.resolve(undefined),
    work: extent * Math.min(MOST_PART_WORK, PIXEL_WORK * entriesIn(shape) * (bySlices ? coils : 1)),
    bytes: {
      sharded: slices * slice + (ofCoilImages && !bySlices ? matrices : 0),
      node:
        samples.byteLength +
        (maps?.byteLength ?? 0) +
        (ofCoilImages && bySlices ? Math.min(MIXER_BYTES, slices * matrices) : 0),
      rank: (IMAGES_KEPT + doubledGrids) * image,
    },
  };
}

/** The mask and the calibration data are facts of the whole scan, so each node reads all of it. */
export async function scanMri(job: MriJob, signal?: AbortSignal): Promise<Scan<MriInput>> {
  const { data, presentation, notes, cflShape } = await readMri(job, signal);
  const { method } = chooseMriMethod(data, job.method, job.options);
  const { kind, options } = job;
  return {
    method,
    notes,
    details: cflShape ? { cflShape } : {},
    layout: layoutOf(data, method.unknown === 'coil images'),
    load: ([run = [0, 0]]) =>
      Promise.resolve(() => ({ kind, method: method.id, options, data, presentation, run })),
  };
}
