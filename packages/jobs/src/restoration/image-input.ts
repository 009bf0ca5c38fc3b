import { inspectFile } from '@proxfleet/formats';
import { isFileReference } from '../schema/arrays.js';
import { frameOf, toLines, type Frame } from './frame.js';
import { readPixels } from './pixel-input.js';
import type { PixelInput } from './schema.js';

export interface DamagedImage {
  frame: Frame;
  /** In the solvers' layout. */
  values: Float64Array;
  alpha?: Float64Array;
  /** The value of white, where the input's type settles it. */
  white?: number;
  format?: string;
}

export async function readImage(input: PixelInput, signal?: AbortSignal): Promise<DamagedImage> {
  const array = await readPixels('image', input, signal);
  const facts = isFileReference(input) ? await inspectFile(input, { signal }) : undefined;
  const bytes = array.values instanceof Uint8Array || array.values instanceof Uint8ClampedArray;
  const type = bytes ? 'uint8' : facts?.variables[0].type;
  // Other 16-bit arrays seldom use their whole range, and their last channel may be any band.
  const picture = facts?.format === 'png' || type === 'uint8';
  const frame = frameOf('image', array.shape, picture);
  return {
    frame,
    values: toLines(frame, array),
    alpha: frame.alpha ? toLines({ ...frame, channels: 1 }, array, frame.channels) : undefined,
    white: picture ? 2 ** Number(type?.slice('uint'.length)) - 1 : undefined,
    format: facts?.format,
  };
}
