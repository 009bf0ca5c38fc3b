import { kernels } from '@proxfleet/kernels/internal';
import { convolution } from '../convolution.js';
import { bandOf, type ImageBoundary } from './band.js';
import { separate, slidingRows, type BlurKernel } from './blur-kernel.js';
import { Stencil, type StripMap } from './stencil.js';
import { StripWindow } from './strip-window.js';
import type { Strips } from './strips.js';

/** With more multiplications for a pixel than this, a product costs less by FFTs. */
const MOST_TAPS = 150;

/** The blur of each channel, with its entries at hand. */
export function blurStencil(strips: Strips, kernel: BlurKernel, boundary: ImageBoundary): Stencil {
  const { height, width } = strips.shape;
  const terms = separate(slidingRows(kernel)).map(({ down, across }) => ({
    down: bandOf(height, down, boundary),
    across: bandOf(width, across, boundary),
  }));
  return new Stencil(strips, [terms]);
}

/** The same map, by whichever means is faster. */
export function blurMap(strips: Strips, kernel: BlurKernel, boundary: ImageBoundary): StripMap {
  const rows = slidingRows(kernel);
  const taps = separate(rows).flatMap(({ down, across }) => [...down, ...across].filter(Boolean));
  if (taps.length <= MOST_TAPS) return blurStencil(strips, kernel, boundary);

  // Where the window ends inside the image its boundary is false, but that reaches only the halos.
  const window = new StripWindow(strips, rows.length >> 1, boundary === 'periodic');
  const { channels, width } = strips.shape;
  const values = Float64Array.from(rows.flatMap((row) => [...row])).reverse();
  const trimmed = { shape: [rows.length, 1, rows[0].length], values };
  const whole =
    strips.space.length > 0
      ? convolution([window.height, channels, width], trimmed, boundary)
      : undefined;
  const product =
    (side: keyof StripMap): StripMap['apply'] =>
    (x, out, scale = 1, base) => {
      window.fill(x);
      whole?.[side](window.input, window.output);
      kernels.combine(scale, window.ownOutput, base ? 1 : 0, base ?? x, out);
    };
  return { apply: product('apply'), applyAdjoint: product('applyAdjoint') };
}
