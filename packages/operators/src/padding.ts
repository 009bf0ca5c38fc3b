import { picking } from './entrywise.js';
import { pixelsOf } from './grid.js';
import type { Operator } from './operator.js';

export type Boundary = 'zero' | 'periodic' | 'reflect';

/** Where an index beyond an axis of `size` reads from; −1 for nowhere. */
export function folded(index: number, size: number, boundary: Boundary): number {
  if (boundary === 'zero') return index >= 0 && index < size ? index : -1;
  const period = boundary === 'periodic' ? size : 2 * size;
  const place = ((index % period) + period) % period;
  return place < size ? place : period - 1 - place;
}

type Move = (index: number, axis: number) => number;

/** For each pixel of `shape`, its flat place in `within` once `move` has mapped each coordinate. */
export function placesIn(
  within: readonly number[],
  shape: readonly number[],
  move: Move = (index) => index,
): Int32Array {
  return shape.reduce((outer, size, axis) => {
    const moved = Int32Array.from({ length: size }, (_, index) => move(index, axis));
    const places = new Int32Array(outer.length * size);
    outer.forEach((base, row) => {
      for (let i = 0; i < size; i++)
        places[row * size + i] = base < 0 || moved[i] < 0 ? -1 : base * within[axis] + moved[i];
    });
    return places;
  }, Int32Array.of(0));
}

/** Makes an image of `shape` from one of the shape `within`, by the places that `placesIn` gives. */
export function regridding(
  within: readonly number[],
  shape: readonly number[],
  move?: Move,
): Operator {
  return picking(pixelsOf(within), placesIn(within, shape, move));
}
