import { inflateSync } from 'node:zlib';
import { pngBytes } from '@proxfleet/formats/internal';

/** A larger PNG is drawn again with fewer pixels, in 8 bits. */
const MOST_BYTES = 1 << 20;
const MOST_SAMPLES = 1 << 20;

/** By PNG's colour type. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, 4: 2, 6: 4 };

interface Raster {
  height: number;
  width: number;
  channels: number;
  /** From 0 to 255. */
  level(row: number, sample: number): number;
}

/** Takes a PNG as `pngBytes` writes it: one IDAT chunk, each row less the one above it. */
export function shrinkPng(png: Uint8Array): Uint8Array {
  if (png.length <= MOST_BYTES) return png;
  const bytes = Buffer.from(png.buffer, png.byteOffset, png.length);
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const [depth, channels] = [bytes[24] / 8, CHANNELS[bytes[25]]];
  const rows = inflateSync(bytes.subarray(41, 41 + bytes.readUInt32BE(33)));
  const stride = 1 + width * channels * depth;
  for (let start = stride; start < rows.length; start += stride) {
    for (let at = start + 1; at < start + stride; at++) rows[at] += rows[at - stride];
  }
  // The high byte of a 16-bit sample comes first.
  const level = (row: number, sample: number) => rows[row * stride + 1 + sample * depth];
  return averaged({ height, width, channels, level });
}

/** Grey, from the least value or zero up to the greatest. */
export function drawArray(values: Float64Array, height: number, width: number): Uint8Array {
  let [low, high] = [0, 0];
  for (let j = 0; j < values.length; j++) {
    if (values[j] < low) low = values[j];
    if (values[j] > high) high = values[j];
  }
  const scale = 255 / (high - low || 1);
  const level = (row: number, column: number) => (values[row * width + column] - low) * scale;
  return averaged({ height, width, channels: 1, level });
}

/** Averages square blocks, the smallest that leave few enough samples. */
function averaged(raster: Raster): Uint8Array {
  const { channels } = raster;
  const sidesWith = (block: number) =>
    [raster.height, raster.width].map((side) => Math.ceil(side / block));
  let block = 1;
  while (sidesWith(block).reduce((count, side) => count * side, channels) > MOST_SAMPLES) block++;
  const [height, width] = sidesWith(block);
  const pixels = new Uint8Array(height * width * channels);
  for (let k = 0; k < pixels.length; k++) {
    const pixel = Math.floor(k / channels);
    const top = block * Math.floor(pixel / width);
    const left = block * (pixel % width);
    const bottom = Math.min(raster.height, top + block);
    const right = Math.min(raster.width, left + block);
    let sum = 0;
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        sum += raster.level(row, column * channels + (k % channels));
      }
    }
    pixels[k] = Math.round(sum / ((bottom - top) * (right - left)));
  }
  return pngBytes({ height, width, pixels });
}
