import { kernels } from '@proxfleet/kernels/internal';
import { entriesIn, placesOf, stridesOf } from '@proxfleet/operators/internal';
import type { Calibration, MriData } from '@proxfleet/solvers/internal';
import { checkFinite, lengthOf, loadVector } from '../inputs/vector-input.js';
import { calibrationIn, fullCentre } from './calibration.js';
import {
  companionByCoils,
  gathered,
  readoutFirst,
  type CoilArray,
  type Numbers,
} from './coil-array.js';
import { cartesianGeometry, type Geometry } from './geometry.js';
import { readNamed, refuse, shapeText } from './named-array.js';
import { phantomScan } from './phantom-scan.js';
import { nonzeroPlaces } from './sampled.js';
import type { ArrayInput, MriJob } from './schema.js';
import { trajectoryGeometry } from './trajectory.js';

/** How the ranks' image becomes the job's. */
export interface Presentation extends Pick<Geometry, 'shape' | 'readout'> {
  /** The job's maps were divided by this, so the ranks' image is so many times too large. */
  gain: number;
}

type Images = Omit<CoilArray, 'axes' | 'array'> & { array: Numbers };

/** Images in the ranks' order: by slice, coil and pixel. */
function bySlices(
  { readout }: Geometry,
  { array, shape, strides, coils, coilStride }: Images,
): Float64Array {
  const [sides, steps] = [shape, strides].map((list) => readoutFirst(list, readout));
  const cut = readout === undefined ? 0 : 1;
  const outer = placesOf([...sides.slice(0, cut), coils], [...steps.slice(0, cut), coilStride]);
  return gathered(array, outer, placesOf(sides.slice(cut), steps.slice(cut)));
}

/** Scaled so that their greatest root sum of squares is 1, which the methods' steps rely on. */
function scaledMaps(geometry: Geometry, given: CoilArray): { maps: Float64Array; gain: number } {
  const { shape, coils, readout } = geometry;
  if (given.shape.join() !== shape.join())
    refuse(
      `${given.array.name} are ${shapeText(given.shape)} for each coil, and the image is ${shapeText(shape)}.`,
    );
  const maps = bySlices(geometry, given);
  const power = new Float64Array(entriesIn(shape.filter((_, axis) => axis !== readout)));
  const length = 2 * coils * power.length;
  let most = 0;
  for (let start = 0; start < maps.length; start += length) {
    kernels.imagePower(maps.subarray(start, start + length), power);
    most = power.reduce((high, value) => Math.max(high, value), most);
  }
  if (most === 0) refuse(`${given.array.name} are zero everywhere.`);
  kernels.combine(1 / Math.sqrt(most), maps, 0, maps, maps);
  return { maps, gain: Math.sqrt(most) };
}

function calibrationOf(geometry: Geometry, given?: CoilArray): Calibration {
  if (!given) return geometry.ownCalibration();
  const { array, shape } = given;
  if (shape.length !== geometry.shape.length)
    refuse(
      `${array.name} is ${shapeText(shape)} for each coil, and the image ${shapeText(geometry.shape)}.`,
    );
  return calibrationIn(given, fullCentre(nonzeroPlaces(given), shape), geometry.readout);
}

async function readStart(job: MriJob, geometry: Geometry, gain: number, signal?: AbortSignal) {
  if (job.start === undefined) return undefined;
  const { shape, cflShape } = geometry;
  const shapes = [shape, cflShape.slice(0, cflShape.findLastIndex((size) => size > 1) + 1)];
  const given = await loadVector(job.start, entriesIn(shape), { signal, shapes });
  checkFinite('start', given);
  if (lengthOf(given) !== entriesIn(shape))
    refuse(`start has ${lengthOf(given)} entries, and the image is ${shapeText(shape)}.`);
  const image = { array: given, shape, strides: stridesOf(shape), coils: 1, coilStride: 0 };
  const start = bySlices(geometry, image);
  kernels.combine(gain, start, 0, start, start);
  return start;
}

/** Reads and checks all of a job's arrays, and keeps only what the ranks need. */
export async function readMri(job: MriJob, signal?: AbortSignal) {
  const kspace =
    'type' in job.kspace ? phantomScan(job.kspace) : await readNamed('k-space', job.kspace, signal);
  const geometry = job.trajectory
    ? trajectoryGeometry(job, kspace, await readNamed('trajectory', job.trajectory, signal))
    : await cartesianGeometry(job, kspace, signal);
  const { shape, readout, coils, pattern, samples } = geometry;
  const notes = [...geometry.warnings];
  const companion = async (role: string, input: ArrayInput) =>
    companionByCoils(await readNamed(role, input, signal), job.coilAxis, coils, notes);

  if (job.maps && job.calibration) refuse('Give coil maps or calibration data, not both.');
  const { maps, gain = 1 } = job.maps
    ? scaledMaps(geometry, await companion('maps', job.maps))
    : {};
  const separate = job.calibration && (await companion('calibration data', job.calibration));
  const calibration = coils > 1 && !maps ? calibrationOf(geometry, separate) : undefined;

  const centre = calibration ? `; calibrating on ${shapeText(calibration.shape)}` : '';
  notes.unshift(
    `Read ${geometry.description}, from ${coils} ${coils > 1 ? 'coils' : 'coil'}${centre}.`,
  );
  const data: MriData = {
    shape: shape.filter((_, axis) => axis !== readout),
    slices: readout === undefined ? 1 : shape[readout],
    ...{ coils, pattern, samples, calibration, maps },
    start: await readStart(job, geometry, gain, signal),
    lambda: job.lambda,
    noise: job.noise,
  };
  const presentation: Presentation = { shape, readout, gain };
  return {
    data,
    presentation,
    notes,
    cflShape: kspace.habit === 'bart' ? geometry.cflShape : undefined,
  };
}
