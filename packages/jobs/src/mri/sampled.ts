// Which places of Cartesian k-space hold a sample, as a row-major array of zeros and ones.
import {
  entriesIn,
  placesOf,
  poissonDiscMask,
  radialMask,
  stridesOf,
} from '@proxfleet/operators/internal';
import type { CoilArray } from './coil-array.js';
import { longAxes, named, readNamed, refuse, shapeText, type NamedArray } from './named-array.js';
import type { MriJob } from './schema.js';

/** A line with this share of its samples is a full one, in which a few happen to be zero. */
const NEARLY_ALL = 0.98;

/** Where any coil is not zero. */
export function nonzeroPlaces({ array, shape, strides, coils, coilStride }: CoilArray): Uint8Array {
  const { values, complex } = array;
  const places = placesOf(shape, strides);
  const found = new Uint8Array(places.length);
  for (let coil = 0; coil < coils; coil++) {
    for (let k = 0; k < places.length; k++) {
      const at = places[k] + coil * coilStride;
      if (complex ? values[2 * at] || values[2 * at + 1] : values[at]) found[k] = 1;
    }
  }
  return found;
}

/** The mask's stride along each axis of the image: 0 where it is repeated. */
function maskStrides(mask: NamedArray, { array, axes, shape }: CoilArray): number[] {
  const repeated = (axis: number) => (mask.shape[axis] > 1 ? mask.strides[axis] : 0);
  const fits = (whole: number[]) => mask.shape.every((size, k) => size === 1 || size === whole[k]);
  const aligned = mask.shape.length === array.shape.length || mask.habit === 'bart';
  if (aligned && fits(array.shape)) return axes.map(repeated);
  if (mask.shape.length === shape.length && fits(shape)) return [...shape.keys()].map(repeated);
  // Otherwise its axes are the image's last ones of the same lengths.
  const left = longAxes(mask.shape);
  const strides = shape.map(() => 0);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const last = left.at(-1);
    if (last === undefined || mask.shape[last] !== shape[axis]) continue;
    strides[axis] = mask.strides[last];
    left.pop();
  }
  if (left.length === 0) return strides;
  return refuse(`${mask.name} is ${shapeText(mask.shape)}, and the k-space ${shapeText(shape)}.`);
}

async function maskArray(mask: NonNullable<MriJob['mask']>, shape: number[], signal?: AbortSignal) {
  if (!('type' in mask)) return readNamed('mask', mask, signal);
  const [rows, columns] = shape.slice(-2);
  const made =
    mask.type === 'radial'
      ? radialMask([rows, columns], mask.rays)
      : poissonDiscMask([rows, columns], mask.acceleration, mask.calibration);
  const values = Float32Array.from(made);
  return named(
    'The mask',
    { shape: [rows, columns], order: 'row-major', values, complex: false },
    'first',
  );
}

/** A sample is one that is not zero and that the mask keeps. Data that is all zero keeps them all. */
export async function sampledPlaces(
  kspace: CoilArray,
  mask: MriJob['mask'],
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const found = nonzeroPlaces(kspace);
  if (!found.includes(1)) found.fill(1);
  if (!mask) return found;
  const array = await maskArray(mask, kspace.shape, signal);
  const kept = nonzeroPlaces({ ...kspace, array, strides: maskStrides(array, kspace), coils: 1 });
  const both = found.map((one, k) => one & kept[k]);
  return both.includes(1) ? both : refuse(`${array.name} keeps no sample of the k-space.`);
}

/** The first axis of a volume along which every line is full or empty, and the mask of its lines. */
export function readoutOf(sampled: Uint8Array, shape: number[]) {
  if (shape.length < 3) return undefined;
  const strides = stridesOf(shape);
  const count = sampled.reduce((sum, one) => sum + one, 0);
  for (const [axis, length] of shape.entries()) {
    const starts = placesOf(shape.toSpliced(axis, 1), strides.toSpliced(axis, 1));
    const lines = Uint8Array.from(starts, (start) => {
      for (let k = 0; k < length; k++) if (sampled[start + k * strides[axis]]) return 1;
      return 0;
    });
    const full = length * lines.reduce((sum, one) => sum + one, 0);
    if (count >= NEARLY_ALL * full) return { axis, lines };
  }
  return undefined;
}

export function onesIn(mask: Uint8Array): Int32Array {
  const places: number[] = [];
  for (let k = mask.indexOf(1); k >= 0; k = mask.indexOf(1, k + 1)) places.push(k);
  return Int32Array.from(places);
}

export function describeSampling(count: number, shape: number[]): string {
  const share = count / entriesIn(shape);
  if (share === 1) return 'fully sampled';
  return `${Number((100 * share).toPrecision(3))}% sampled`;
}
