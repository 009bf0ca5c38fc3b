import { Random } from '@proxfleet/core/internal';
import { radon } from '@proxfleet/operators';
import { phantom } from './phantom.js';

/** The phantom's projections with Gaussian noise. examples/sinogram.npy is that of (64, 24, 0.05). */
export function sinogram(side, views, noise) {
  const angles = Array.from({ length: views }, (_, k) => (k * Math.PI) / views);
  const operator = radon([side, side], angles);
  const [clean, random] = [new Float64Array(operator.rows), new Random(1)];
  operator.apply(phantom(side), clean);
  const values = clean.map((value) => value + noise * random.normal());
  const shape = [views, operator.rows / views];
  return { operator, data: { shape, order: 'row-major', values, complex: false } };
}
