import { placesOf } from '@proxfleet/operators/internal';
import type { Calibration, MriData } from '@proxfleet/solvers/internal';
import { calibrationIn, fullCentre } from './calibration.js';
import { gathered, kspaceByCoils, type CoilArray } from './coil-array.js';
import { longAxes, refuse, shapeText, type NamedArray } from './named-array.js';
import { describeSampling, onesIn, readoutOf, sampledPlaces } from './sampled.js';
import type { MriJob } from './schema.js';

/** The samples, and the image that they are of. */
export interface Geometry extends Pick<MriData, 'coils' | 'pattern' | 'samples'> {
  /** The image's, without axes of length 1. */
  shape: number[];
  /** The same with them, where BART has them. */
  cflShape: number[];
  /** The axis along which the image falls into slices. */
  readout?: number;
  /** For the user: what was read, and anything odd about it. */
  description: string;
  warnings: string[];
  ownCalibration(): Calibration;
}

/** Whether the first coil's strongest sample lies nearer a corner than the centre. */
function peaksOutside({ array, shape, strides }: CoilArray): boolean {
  const width = array.complex ? 2 : 1;
  const places = placesOf(shape, strides);
  let [most, peak] = [0, -1];
  for (let k = 0; k < places.length; k++) {
    const at = width * places[k];
    const size = array.values[at] ** 2 + array.values[at + width - 1] ** 2;
    if (size > most) [most, peak] = [size, places[k]];
  }
  const offCentre = (size: number, axis: number) =>
    Math.abs((Math.floor(peak / strides[axis]) % size) - (size >> 1)) > size / 4;
  return most > 0 && shape.every(offCentre);
}

function oddities(kspace: CoilArray): string[] {
  const lines = [
    !kspace.array.complex && 'Note: the data is real. Is it an image, and not its k-space?',
    peaksOutside(kspace) && 'Note: the k-space peaks near a corner. Does it need fftshift?',
  ];
  return lines.filter((line) => line !== false);
}

export async function cartesianGeometry(
  job: MriJob,
  array: NamedArray,
  signal?: AbortSignal,
): Promise<Geometry> {
  const kspace = kspaceByCoils(array, job.coilAxis, longAxes(array.shape).length <= 2);
  const { shape, strides, coils } = kspace;
  if (shape.length < 2 || shape.length > 3) {
    const found = `${shapeText(array.shape)}, which is ${shapeText(shape)} for each coil`;
    refuse(`${array.name} is ${found}. An image has two or three axes.`);
  }
  if (job.shape && job.shape.filter((size) => size > 1).join() !== shape.join())
    refuse(`${array.name} is ${shapeText(shape)}. Another shape needs a trajectory.`);

  const sampled = await sampledPlaces(kspace, job.mask, signal);
  const { axis: readout, lines: mask = sampled } = readoutOf(sampled, shape) ?? {};
  const inPlane = (list: number[]) => list.filter((_, axis) => axis !== readout);
  const places = onesIn(mask);
  const stored = placesOf(inPlane(shape), inPlane(strides));
  const lines = new Int32Array(coils * places.length);
  for (let k = 0; k < lines.length; k++)
    lines[k] = k < places.length ? stored[places[k]] : lines[k - places.length] + kspace.coilStride;
  const along =
    readout === undefined ? Int32Array.of(0) : placesOf([shape[readout]], [strides[readout]]);
  return {
    shape,
    cflShape: array.shape.map((size, axis) => (kspace.axes.includes(axis) ? size : 1)),
    readout,
    coils,
    pattern: { places },
    samples: gathered(array, lines, along),
    description: `k-space of ${shapeText(shape)}, ${describeSampling(places.length, inPlane(shape))}`,
    warnings: oddities(kspace),
    ownCalibration() {
      const box = fullCentre(mask, inPlane(shape));
      const whole = readout === undefined ? box : box.toSpliced(readout, 0, shape[readout]);
      return calibrationIn(kspace, whole, readout);
    },
  };
}
