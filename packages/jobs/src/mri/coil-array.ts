import { sharedArray } from '@proxfleet/core/internal';
import { placesOf } from '@proxfleet/operators/internal';
import { longAxes, refuse, shapeText, type NamedArray } from './named-array.js';
import { MOST_COILS, type MriJob } from './schema.js';

const BART_COILS = 3;
const BART_MAP_SETS = 4;
/** An axis longer than this is more likely a side of the image, unless the job says otherwise. */
const LIKELY_COILS = 64;

export type Numbers = Pick<NamedArray, 'values' | 'complex'>;

/** An array seen as one image, or one list of samples, for each coil. */
export interface CoilArray {
  array: NamedArray;
  /** The array's axes that are neither the coils' nor of length 1, and their lengths and strides. */
  axes: number[];
  shape: number[];
  strides: number[];
  coils: number;
  coilStride: number;
}

function withCoilAxis(array: NamedArray, coilAxis?: number): CoilArray {
  const axes = longAxes(array.shape).filter((axis) => axis !== coilAxis);
  const [shape, strides] = [array.shape, array.strides].map((list) => axes.map((k) => list[k]));
  const [coils = 1, coilStride = 0] =
    coilAxis === undefined ? [] : [array.shape.at(coilAxis), array.strides.at(coilAxis)];
  return { array, axes, shape, strides, coils, coilStride };
}

function habitualAxis({ habit, shape }: NamedArray): number {
  return { bart: BART_COILS, first: 0, last: longAxes(shape).at(-1) ?? 0 }[habit];
}

/** `lone` says that the array has no more axes than one coil needs. */
export function kspaceByCoils(
  array: NamedArray,
  coilAxis: MriJob['coilAxis'],
  lone: boolean,
): CoilArray {
  const { name, shape, habit } = array;
  const described = `${name} is ${shapeText(shape)}`;
  if (coilAxis === 'none') return withCoilAxis(array);
  if (coilAxis === undefined && habit === 'bart' && shape.length > BART_COILS + 1)
    refuse(
      `${described}. Only BART's dimensions 0 to 3 can be used; take the others one at a time.`,
    );
  if (coilAxis === undefined && habit !== 'bart' && lone) return withCoilAxis(array);
  const axes = habit === 'bart' ? Math.max(shape.length, BART_COILS + 1) : shape.length;
  const axis = coilAxis ?? habitualAxis(array);
  if (axis < -axes || axis >= axes)
    refuse(`${described}, so it has no axis ${axis} for the coils.`);
  const view = withCoilAxis(array, (axis + axes) % axes);
  if (view.coils > MOST_COILS && (coilAxis !== undefined || habit === 'bart'))
    refuse(`${name} has ${view.coils} coils, and the limit is ${MOST_COILS}.`);
  if (view.coils > LIKELY_COILS && coilAxis === undefined && habit !== 'bart') {
    const advice = 'Give the coil axis (--coil-axis), which is "none" for a volume from one coil.';
    refuse(
      `${described}. Coils come ${habit} in this format, and ${view.coils} are unlikely. ${advice}`,
    );
  }
  return view;
}

/** Maps or calibration data, whose coils must be the k-space's. Of several sets of maps, the first. */
export function companionByCoils(
  given: NamedArray,
  coilAxis: MriJob['coilAxis'],
  coils: number,
  notes: string[],
): CoilArray {
  const sets = given.habit === 'bart' ? (given.shape[BART_MAP_SETS] ?? 1) : 1;
  if (sets > 1) notes.push(`${given.name}: there are ${sets} sets, of which the first is used.`);
  const array = sets > 1 ? { ...given, shape: given.shape.with(BART_MAP_SETS, 1) } : given;
  if (coils === 1) return withCoilAxis(array);
  const { length } = array.shape;
  const asked = typeof coilAxis === 'number' ? [coilAxis + (coilAxis < 0 ? length : 0)] : [];
  const axis = [...asked, habitualAxis(array)].find((it) => array.shape[it] === coils);
  if (axis !== undefined) return withCoilAxis(array, axis);
  const wanted = `the k-space's ${coils} coils on axis ${asked[0] ?? habitualAxis(array)}`;
  return refuse(`${array.name}: the shape ${shapeText(array.shape)} does not have ${wanted}.`);
}

/** The complex entries at each sum of an outer and an inner place, in shared memory. */
export function gathered(
  { values, complex }: Numbers,
  outer: Int32Array,
  inner: Int32Array,
): Float64Array {
  const out = sharedArray(Float64Array, 2 * outer.length * inner.length);
  for (let i = 0, to = 0; i < outer.length; i++) {
    for (let j = 0; j < inner.length; j++, to += 2) {
      const place = outer[i] + inner[j];
      out[to] = values[complex ? 2 * place : place];
      if (complex) out[to + 1] = values[2 * place + 1];
    }
  }
  return out;
}

/** A list with an entry for each axis, in the order in which the ranks hold an image. */
export function readoutFirst(list: number[], readout?: number): number[] {
  return readout === undefined ? list : [list[readout], ...list.toSpliced(readout, 1)];
}

export function coilPlaces({ coils, coilStride }: CoilArray): Int32Array {
  return placesOf([coils], [coilStride]);
}
