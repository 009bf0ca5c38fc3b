import { pngBytes } from '@proxfleet/formats/internal';
import { gaussianKernel, phantom } from '@proxfleet/operators/internal';
import { damage } from './damage.js';

const [height, width] = [256, 256];

/** The head, with grey levels from 30 to 230. */
export const cleanPhantom = () => phantom([height, width]).map((value) => 30 + 200 * value);

/** The bytes of examples/damaged-phantom.png. */
export function damagedPhantom() {
  const harm = { kernel: gaussianKernel(2), noise: 2, impulses: 0.3, white: 255, seed: 1 };
  const damaged = damage(cleanPhantom(), [height, width], harm);
  return pngBytes({ height, width, pixels: Uint8Array.from(damaged, Math.round) });
}
