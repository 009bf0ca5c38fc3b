import { sharedArray } from '@proxfleet/core/internal';
import { entriesIn, placesOf } from '@proxfleet/operators/internal';
import { coilPlaces, gathered, kspaceByCoils } from './coil-array.js';
import type { Geometry } from './geometry.js';
import { longAxes, refuse, shapeText, type NamedArray } from './named-array.js';
import type { MriJob } from './schema.js';

/** The gridding's array is twice as long on each axis, and has 32-bit places. */
const MOST_PIXELS = 2 ** 25;

/** Each coordinate of every sample. They lie along the first axis as in BART, or else the last. */
function coordinatesIn({ name, shape, strides, values, complex }: NamedArray) {
  const axis = [0, shape.length - 1].find((it) => shape[it] === 2 || shape[it] === 3);
  if (axis === undefined)
    refuse(`${name} is ${shapeText(shape)}. Its first axis must hold 2 or 3 coordinates.`);
  const rest = shape.toSpliced(axis, 1);
  const places = placesOf(rest, strides.toSpliced(axis, 1));
  const coordinates = Array.from({ length: shape[axis] }, (_, k) =>
    Float64Array.from(places, (place) => values[(place + k * strides[axis]) * (complex ? 2 : 1)]),
  );
  return { coordinates, layout: rest.filter((size) => size > 1) };
}

/** The image's size along each coordinate: 1 where the trajectory does not move. */
function sidesFor(name: string, reaches: number[], given?: number[]): number[] {
  const moving = [...reaches.keys()].filter((axis) => reaches[axis] > 0);
  if (moving.length < 2) refuse(`${name} must move along two or three axes.`);
  const sides = given?.filter((size) => size > 1) ?? moving.map((k) => 2 * Math.ceil(reaches[k]));
  if (sides.length !== moving.length)
    refuse(`${name} moves along ${moving.length} axes, and the shape is ${shapeText(sides)}.`);
  const farthest = Math.max(...reaches);
  if (farthest <= Math.PI + 1e-6 && (!given || Math.min(...sides) > 8 * farthest)) {
    const unit = 'Its unit must be cycles per field of view, so that it spans about ±size/2.';
    refuse(`${name} reaches only ${farthest.toPrecision(3)}. ${unit}`);
  }
  if (entriesIn(sides) > MOST_PIXELS)
    refuse(
      `An image of ${shapeText(sides)} is past the limit of ${MOST_PIXELS} pixels for a trajectory.`,
    );
  return reaches.map((_, axis) => sides[moving.indexOf(axis)] ?? 1);
}

export function trajectoryGeometry(job: MriJob, array: NamedArray, path: NamedArray): Geometry {
  if (job.mask) refuse('A mask is for Cartesian k-space, and cannot go with a trajectory.');
  const { coordinates, layout } = coordinatesIn(path);
  const kspace = kspaceByCoils(array, job.coilAxis, longAxes(array.shape).length <= layout.length);
  if (kspace.shape.join() !== layout.join()) {
    const [theirs, ours] = [layout, kspace.shape].map(shapeText);
    refuse(`${path.name} has ${theirs} samples, and the k-space has ${ours} for each coil.`);
  }
  const reaches = coordinates.map((all) => all.reduce((most, k) => Math.max(most, Math.abs(k)), 0));
  const sides = sidesFor(path.name, reaches, job.shape);
  const axes = longAxes(sides);

  // A sample past the image's highest frequency would be taken for a lower one.
  const inside = (sample: number) =>
    axes.every((axis) => Math.abs(coordinates[axis][sample]) <= (sides[axis] + 1) / 2);
  const stored = placesOf(kspace.shape, kspace.strides);
  const kept = stored.map((_, sample) => sample).filter(inside);
  const shape = axes.map((axis) => sides[axis]);
  if (kept.length === 0)
    refuse(`${path.name} lies wholly outside the k-space of ${shapeText(shape)}.`);
  const trajectory = sharedArray(Float64Array, kept.length * axes.length);
  kept.forEach((sample, k) => {
    for (const [j, axis] of axes.entries())
      trajectory[k * axes.length + j] = coordinates[axis][sample];
  });
  const lost = stored.length - kept.length;
  return {
    shape,
    cflShape: sides,
    coils: kspace.coils,
    pattern: { trajectory },
    samples: gathered(
      array,
      coilPlaces(kspace),
      kept.map((sample) => stored[sample]),
    ),
    description: `${kept.length} non-Cartesian samples of an image of ${shapeText(shape)}`,
    warnings:
      lost > 0 ? [`Note: ${lost} samples are too far out for that shape, and are left out.`] : [],
    ownCalibration: () =>
      refuse(
        `A trajectory with ${kspace.coils} coils needs Cartesian calibration data (--calibration) or coil maps (--maps).`,
      ),
  };
}
