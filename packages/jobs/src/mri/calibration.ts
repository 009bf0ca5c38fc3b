import { boxPlaces, placesOf } from '@proxfleet/operators/internal';
import type { Calibration } from '@proxfleet/solvers/internal';
import { coilPlaces, gathered, readoutFirst, type CoilArray } from './coil-array.js';
import { refuse, shapeText } from './named-array.js';

const SIDES = { least: 4, most: 24 };

/** The sides of the fully sampled box at the centre. Its axes grow in turn, so it starts square. */
export function fullCentre(sampled: Uint8Array, shape: number[]): number[] {
  const full = (box: number[]) => boxPlaces(box, shape).every((place) => sampled[place]);
  let box = shape.map(() => 1);
  if (!full(box)) return shape.map(() => 0);
  for (let side = 2; side <= SIDES.most; side++) {
    for (const [axis, size] of shape.entries()) {
      const longer = box.with(axis, side);
      if (side <= size && full(longer)) box = longer;
    }
  }
  return box;
}

/** The box at the centre of `kspace`, with its axes in the ranks' order. */
export function calibrationIn(kspace: CoilArray, box: number[], readout?: number): Calibration {
  const { array, shape, strides, coils } = kspace;
  if (Math.min(...box) < SIDES.least) {
    const found = box[0] > 0 ? `only ${shapeText(box)} full samples` : 'no sample';
    refuse(
      `${array.name} has ${found} at its centre, and ${coils} coils need ${SIDES.least} on each axis. ` +
        'Check that it is centred and that the coil axis is right, or give maps or calibration data.',
    );
  }
  const first = shape.reduce(
    (sum, size, axis) => sum + ((size >> 1) - (box[axis] >> 1)) * strides[axis],
    0,
  );
  const [sides, steps] = [box, strides].map((list) => readoutFirst(list, readout));
  return {
    shape: sides,
    values: gathered(array, placesOf(sides, steps, first), coilPlaces(kspace)),
  };
}
