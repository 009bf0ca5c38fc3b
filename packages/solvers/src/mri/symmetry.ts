import { stridesOf } from '@proxfleet/operators/internal';
import type { MriData } from './data.js';

/** Above the rounding of float32, and far below any measured image's phase. */
const ASYMMETRY = 1e-5;

/** Whether one coil's Cartesian samples obey y(−k) = conj(y(k)) wherever both were taken. */
export function showsRealImage({ shape, slices, coils, maps, pattern, samples }: MriData): boolean {
  if (coils > 1 || maps || !('places' in pattern)) return false;
  const strides = stridesOf(shape);
  const opposite = (index: number, size: number) => (2 * (size >> 1) - index) % size;
  const sampleAt = new Map(Array.from(pattern.places, (place, sample) => [place, sample]));
  let [energy, asymmetry, pairs] = [0, 0, 0];
  for (const [place, sample] of sampleAt) {
    const indices = shape.map((size, axis) =>
      opposite(Math.floor(place / strides[axis]) % size, size),
    );
    const other = sampleAt.get(
      indices.reduce((sum, index, axis) => sum + index * strides[axis], 0),
    );
    if (other === undefined) continue;
    pairs += Number(other !== sample);
    for (let k = 0; k < slices; k++) {
      const [a, b] = [2 * (sample * slices + k), 2 * (other * slices + opposite(k, slices))];
      energy += samples[a] ** 2 + samples[a + 1] ** 2;
      asymmetry += (samples[a] - samples[b]) ** 2 + (samples[a + 1] + samples[b + 1]) ** 2;
    }
  }
  return pairs > 0 && asymmetry <= ASYMMETRY ** 2 * energy;
}
