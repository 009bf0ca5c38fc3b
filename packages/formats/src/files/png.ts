// PNG, as in the W3C's specification. By hand because fast-png inflates all at once, with no bound
// on the size and no test of the result's length.
import type { StoredDense } from '../arrays/stored.js';
import { head, inflated, type Bytes } from '../bytes/bytes.js';
import { crc32 } from '../bytes/crc32.js';
import { Cursor, type Piece } from '../bytes/cursor.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';
import { imageRows, type ImageHeader } from './png-rows.js';

export const PNG_MAGIC = '\x89PNG\r\n\x1a\n';

const PALETTE = 3;
/** By colour type: samples in a pixel, and the depths allowed. */
const COLOUR_TYPES: Record<number, [number, number[]] | undefined> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  3: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};

/** The contents of the chunks of one type, in pieces. Checksums are tested on the way. */
async function* chunkData(file: Bytes, wanted: string, signal?: AbortSignal) {
  const cursor = new Cursor(file, signal);
  try {
    await cursor.skipTo(PNG_MAGIC.length);
    for (let type = ''; type !== 'IEND' && (wanted === 'IDAT' || type !== wanted);) {
      const start = await cursor.fill(Buffer.alloc(8));
      type = start.toString('latin1', 4);
      let sum = crc32(start.subarray(4));
      for (const end = cursor.position + start.readUInt32BE(0); cursor.position < end;) {
        const piece = await cursor.expect(end - cursor.position);
        sum = crc32(piece, sum);
        if (type === wanted) yield piece;
      }
      if ((await cursor.fill(Buffer.alloc(4))).readUInt32BE(0) !== sum)
        throw refusal(file.name, 'the image is damaged: a checksum is wrong.');
    }
  } finally {
    await cursor.close();
  }
}

function chunks(file: Bytes, type: string): Bytes {
  return { ...file, seekable: false, pieces: (signal) => chunkData(file, type, signal) };
}

async function readHeader(file: Bytes, signal?: AbortSignal) {
  const data = await head(chunks(file, 'IHDR'), 14, signal);
  const [depth, colour, compression, filter, interlace] = data.subarray(8);
  const [samples, depths] = COLOUR_TYPES[colour] ?? [0, []];
  if (data.length !== 13 || !depths.includes(depth) || compression || filter || interlace > 1)
    throw refusal(file.name, 'the image is damaged: its header is not valid.');
  const [width, height] = [data.readUInt32BE(0), data.readUInt32BE(4)];
  const size = `it declares ${height} × ${width} pixels`;
  if (width * height === 0 || width * height > LIMITS.pixels)
    throw refusal(file.name, `${size}, and the limit is ${LIMITS.pixels}.`);
  if ((width * height * samples * depth) / 8 > file.size * LIMITS.inflation)
    throw refusal(file.name, `${size}, more than its ${file.size} bytes can hold.`);
  const header: ImageHeader = { width, height, samples, depth, interlaced: interlace === 1 };
  return { header, paletted: colour === PALETTE };
}

/** Rows × columns, with a last axis for colour and alpha, in the file's own units. */
export async function pngArray(file: Bytes, signal?: AbortSignal): Promise<[StoredDense, string]> {
  const { name } = file;
  const { header, paletted } = await readHeader(file, signal);
  const palette = paletted ? await head(chunks(file, 'PLTE'), 3 * 256 + 1, signal) : undefined;
  const grey = palette?.every((value, k) => value === palette[k - (k % 3)]);
  const channels = palette ? (grey ? 1 : 3) : header.samples;
  const data = inflated(chunks(file, 'IDAT'), 'zlib');

  function coloured(row: Uint16Array, palette: Buffer): Piece {
    const colours = new Uint8Array(row.length * channels);
    row.forEach((index, x) => {
      if (3 * index + 3 > palette.length) throw refusal(name, 'a colour is not in its palette.');
      for (let k = 0; k < channels; k++) colours[x * channels + k] = palette[3 * index + k];
    });
    return colours;
  }
  async function* pieces(signal?: AbortSignal): AsyncGenerator<Piece> {
    for await (const row of imageRows(data, header, signal))
      yield palette ? coloured(row, palette) : row;
  }
  const shape = [header.height, header.width, ...(channels > 1 ? [channels] : [])];
  const numbers = { name, seekable: false, pieces };
  const type = `uint${paletted ? 8 : header.depth}`;
  return [{ name, shape, complex: false, precision: 4, layout: 'row-major', numbers }, type];
}
