import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { asComplex, coilMaps, entriesIn, fourier, phantom } from '@proxfleet/operators/internal';
import { named, refuse, shapeText, type NamedArray } from './named-array.js';
import type { PhantomScan } from './schema.js';

const MOST_ENTRIES = 2 ** 27;

/** The fully sampled k-space of the head phantom. A lone coil sees it evenly. */
export function phantomScan({ shape, coils, noise }: PhantomScan): NamedArray {
  const whole = [coils, ...shape];
  if (entriesIn(whole) > MOST_ENTRIES)
    refuse(`A phantom of ${shapeText(whole)} is past the limit of ${MOST_ENTRIES} entries.`);
  const head = asComplex(phantom(shape));
  const values = coils > 1 ? coilMaps(shape, coils) : head;
  const images = coils > 1 ? new Float64Array(values.length) : head;
  if (coils > 1) kernels.spreadCoils(values, head, images);
  fourier(whole, { axes: shape.map((_, axis) => axis + 1), centered: true }).apply(images, values);
  const random = new Random(1);
  if (noise > 0)
    for (let k = 0; k < values.length; k++) values[k] += noise * Math.SQRT1_2 * random.normal();
  return named('The phantom', { shape: whole, order: 'row-major', values, complex: true }, 'first');
}
