import { deflateSync } from 'node:zlib';
import type { RealArray } from '@proxfleet/core/internal';
import { reordered } from '../arrays/reorder.js';
import { product, type Stored } from '../arrays/stored.js';
import { loadWhole } from '../arrays/whole.js';
import { crc32 } from '../bytes/crc32.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';
import { shapeText } from '../wording.js';
import { PNG_MAGIC } from './png.js';

/** For one to four samples in a pixel. */
const COLOUR_TYPES = [0, 4, 2, 6];

/** The filter that stores each byte less the one above it, which suits smooth pictures. */
const FROM_ABOVE = 2;

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.from(`\0\0\0\0${type}`), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Whole numbers that fit are kept. Others are stretched over 16 bits, with zero black at most. */
function quantise(values: RealArray): { depth: 8 | 16; level: (value: number) => number } {
  let [low, high, whole] = [0, 0, true];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
    whole &&= Number.isInteger(value);
  }
  const exact = whole && low === 0 && high <= 0xffff;
  const most = exact && high <= 0xff ? 0xff : 0xffff;
  const level = (value: number) => {
    const scaled = exact ? value : Math.round(((value - low) / (high - low)) * most);
    return Math.min(most, Math.max(0, scaled)) || 0;
  };
  return { depth: most === 0xff ? 8 : 16, level };
}

/** A complex array is drawn by its magnitude. */
export async function* encodePng(array: Stored, path: string): AsyncGenerator<Uint8Array> {
  const { shape } = array;
  const isImage = shape.length <= 2 || (shape.length === 3 && shape[0] > 1 && shape[2] <= 4);
  const [height = 1, width = 1, samples = 1, extra] = isImage
    ? shape
    : shape.filter((it) => it !== 1);
  if (
    extra !== undefined ||
    samples > 4 ||
    product(shape) === 0 ||
    width * height > LIMITS.pixels
  ) {
    const wanted = 'An image is rows × columns, with at most 4 channels as a last axis.';
    throw refusal(path, `the shape is ${shapeText(shape)}. ${wanted}`);
  }
  const { values: parts } = await loadWhole(await reordered(array, 'row-major'));
  const values = array.complex
    ? new Float64Array(parts.length / 2).map((_, k) => Math.hypot(parts[2 * k], parts[2 * k + 1]))
    : parts;
  const { depth, level } = quantise(values);
  const pixels = depth === 8 ? Uint8Array.from(values, level) : Uint16Array.from(values, level);
  yield pngBytes({ height, width, pixels });
}

/** Rows of pixels with one to four samples each. The array's type gives the depth. */
export interface Picture {
  height: number;
  width: number;
  pixels: Uint8Array | Uint16Array;
}

export function pngBytes({ height, width, pixels }: Picture): Uint8Array {
  const [length, bytes] = [pixels.length / height, pixels.BYTES_PER_ELEMENT];
  const lines = Buffer.alloc(height * (1 + length * bytes));
  for (let row = 0, at = 0; row < height; row++) {
    lines[at++] = FROM_ABOVE;
    for (let k = row * length; k < (row + 1) * length; k++) {
      const above = row > 0 ? pixels[k - length] : 0;
      if (bytes === 2) lines[at++] = (pixels[k] >> 8) - (above >> 8);
      lines[at++] = pixels[k] - above;
    }
  }
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([8 * bytes, COLOUR_TYPES[length / width - 1]], 8);
  return Buffer.concat([
    Buffer.from(PNG_MAGIC, 'latin1'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
