// From a PNG's inflated data to rows of samples.
import type { Bytes } from '../bytes/bytes.js';
import { Cursor } from '../bytes/cursor.js';
import { refusal } from '../refusal.js';

export interface ImageHeader {
  width: number;
  height: number;
  /** Samples in a pixel, and bits in a sample. */
  samples: number;
  depth: number;
  interlaced: boolean;
}

/** Adam7's passes: first column, first row, and the steps across and down. */
const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** By filter type: a byte's prediction from those to its left, above, and above to the left. */
const PREDICTORS: ((left: number, above: number, corner: number) => number)[] = [
  () => 0,
  (left) => left,
  (_, above) => above,
  (left, above) => (left + above) >> 1,
  (left, above, corner) => {
    const fromLeft = Math.abs(above - corner);
    const fromAbove = Math.abs(left - corner);
    const fromCorner = Math.abs(left + above - 2 * corner);
    if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
    return fromAbove <= fromCorner ? above : corner;
  },
];

function unpack(line: Uint8Array, depth: number, row: Uint16Array): void {
  const mask = (1 << depth) - 1;
  for (let k = 0, bit = 0; k < row.length; k++, bit += depth) {
    if (depth === 16) row[k] = (line[2 * k] << 8) | line[2 * k + 1];
    else row[k] = (line[bit >>> 3] >> (8 - depth - (bit & 7))) & mask;
  }
}

async function* pass(name: string, cursor: Cursor<Uint8Array>, image: ImageHeader) {
  const { width, height, samples, depth } = image;
  const step = Math.ceil((samples * depth) / 8);
  const length = Math.ceil((width * samples * depth) / 8);
  // Each line has a pixel of zeros on its left, whose last byte first receives the filter type.
  let [line, above] = [new Uint8Array(step + length), new Uint8Array(step + length)];
  const row = new Uint16Array(width * samples);
  for (let y = 0; y < height; y++, [line, above] = [above, line]) {
    await cursor.fill(line.subarray(step - 1));
    const predict = PREDICTORS.at(line[step - 1]);
    if (!predict) throw refusal(name, 'the image is damaged: a row has an unknown filter.');
    line[step - 1] = 0;
    for (let k = step; k < line.length; k++)
      line[k] += predict(line[k - step], above[k], above[k - step]);
    unpack(line.subarray(step), depth, row);
    yield row;
  }
}

async function* deinterlaced(name: string, cursor: Cursor<Uint8Array>, image: ImageHeader) {
  const { samples } = image;
  const length = image.width * samples;
  const whole = new Uint16Array(image.height * length);
  for (const [left, top, across, down] of PASSES) {
    const width = Math.ceil((image.width - left) / across);
    const height = Math.ceil((image.height - top) / down);
    if (width <= 0) continue;
    let start = top * length + left * samples;
    for await (const row of pass(name, cursor, { ...image, width, height })) {
      for (let x = 0; x < width; x++)
        for (let k = 0; k < samples; k++)
          whole[start + x * across * samples + k] = row[x * samples + k];
      start += down * length;
    }
  }
  for (let start = 0; start < whole.length; start += length)
    yield whole.subarray(start, start + length);
}

export async function* imageRows(data: Bytes, image: ImageHeader, signal?: AbortSignal) {
  const cursor = new Cursor(data, signal);
  try {
    yield* (image.interlaced ? deinterlaced : pass)(data.name, cursor, image);
    if (await cursor.next())
      throw refusal(data.name, 'the image holds more data than it declares.');
  } finally {
    await cursor.close();
  }
}
