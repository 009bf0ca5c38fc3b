import { pngBytes } from '@proxfleet/formats/internal';
import { extremes } from '@proxfleet/solvers/internal';
import type { Pictures } from '../kind.js';
import type { DamagedImage } from './image-input.js';

/**
 * The restored and the damaged image on one scale: the input's own, with its depth, or where it has
 * none, from the restored image's least value to its greatest.
 */
export function picturesOf(damaged: DamagedImage, restored: Float64Array): Pictures {
  const { frame, alpha, white } = damaged;
  const { height, width, channels } = frame;
  const [low, high] = white ? [0, white] : extremes(restored);
  const most = white === 0xffff ? white : 0xff;
  const factor = most / (high - low || 1);
  // PNG would take a second or a fourth band for opacity.
  const colours = channels >= 3 ? 3 : 1;
  const samples = colours + Number(frame.alpha);

  const draw = (lines: Float64Array) => {
    const pixels = new (most === 0xff ? Uint8Array : Uint16Array)(height * width * samples);
    for (let line = 0; line < height * samples; line++) {
      const [row, sample] = [Math.floor(line / samples), line % samples];
      const [source, start] =
        alpha && sample === colours ? [alpha, row] : [lines, row * channels + sample];
      for (let j = 0; j < width; j++) {
        const level = Math.round((source[start * width + j] - low) * factor);
        pixels[(row * width + j) * samples + sample] = Math.min(most, Math.max(0, level));
      }
    }
    return pngBytes({ height, width, pixels });
  };
  return { image: draw(restored), input: draw(damaged.values) };
}
