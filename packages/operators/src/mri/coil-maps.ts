import { kernels } from '@proxfleet/kernels/internal';
import { coordinates } from './phantom.js';
import { entriesIn } from './places.js';

/**
 * The sensitivities of coils in a ring round the `phantom`, one complex image after another, with a
 * root sum of squares of 1. In a volume the coils stand at two heights in turn.
 */
export function coilMaps(shape: readonly number[], coils: number): Float64Array {
  const [depths, downs, rights] = [1, ...shape].slice(-3).map((size) => coordinates(size));
  const maps = new Float64Array(2 * coils * entriesIn(shape));
  let at = 0;
  for (let coil = 0; coil < coils; coil++) {
    const angle = (2 * Math.PI * coil) / coils;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const height = shape.length < 3 ? 0 : (coil % 2) - 0.5;
    for (const z of depths) {
      for (const down of downs) {
        for (const x of rights) {
          const phase = angle + 2 * (x * cos - down * sin);
          const spread = 0.25 + (x - cos) ** 2 + (down + sin) ** 2 + (z - height) ** 2;
          maps[at++] = Math.cos(phase) / spread;
          maps[at++] = Math.sin(phase) / spread;
        }
      }
    }
  }
  const power = new Float64Array(entriesIn(shape));
  kernels.imagePower(maps, power);
  kernels.weighImages(
    power.map((value) => 1 / Math.sqrt(value)),
    maps,
  );
  return maps;
}
