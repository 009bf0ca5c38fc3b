// By hand, since fflate writes no zip64, which a member past 4 GiB needs.
import { crc32 } from './crc32.js';
import { ZIP } from './unzip.js';

/** Little-endian fields, each as its width in bytes and its value. */
function record(...fields: (readonly [2 | 4 | 8, number])[]): Buffer {
  const parts = fields.map(([width, value]) => {
    const part = Buffer.alloc(8);
    part.writeBigUInt64LE(BigInt(value));
    return part.subarray(0, width);
  });
  return Buffer.concat(parts);
}

const VERSION = 45;
const DESCRIPTOR = 0x08074b50;
/** The sizes follow the data, and names are UTF-8. */
const FLAGS = 0x0808;
/** 1 January 1980, so that the same data gives the same file. */
const DATE = 0x21;

/** What a member's own header and its directory entry share. */
function description(sum: number, name: Buffer, extra: Buffer): Buffer {
  const start = record([2, VERSION], [2, FLAGS], [2, 0], [2, 0], [2, DATE], [4, sum]);
  return Buffer.concat([
    start,
    record([4, ZIP.wide], [4, ZIP.wide], [2, name.length], [2, extra.length]),
  ]);
}

/** An archive whose members are stored uncompressed, so that a reader can seek in them. */
export async function* encodeZip(
  members: Record<string, AsyncIterable<Uint8Array> | Iterable<Uint8Array>>,
): AsyncGenerator<Uint8Array> {
  const entries: Buffer[] = [];
  let offset = 0;
  for (const [key, chunks] of Object.entries(members)) {
    const name = Buffer.from(key);
    const unknown = record([2, 1], [2, 16], [8, 0], [8, 0]);
    const header = Buffer.concat([
      record([4, ZIP.member]),
      description(0, name, unknown),
      name,
      unknown,
    ]);
    yield header;
    let [sum, size] = [0, 0];
    for await (const chunk of chunks) {
      [sum, size] = [crc32(chunk, sum), size + chunk.length];
      yield chunk;
    }
    const descriptor = record([4, DESCRIPTOR], [4, sum], [8, size], [8, size]);
    yield descriptor;
    const extra = record([2, 1], [2, 24], [8, size], [8, size], [8, offset]);
    const place = record([2, 0], [2, 0], [2, 0], [4, 0], [4, ZIP.wide]);
    const start = record([4, ZIP.entry], [2, VERSION]);
    entries.push(Buffer.concat([start, description(sum, name, extra), place, name, extra]));
    offset += header.length + size + descriptor.length;
  }
  const [directory, count] = [Buffer.concat(entries), entries.length];
  yield directory;
  yield record([4, ZIP.end64], [8, 44], [2, VERSION], [2, VERSION], [4, 0], [4, 0]);
  yield record([8, count], [8, count], [8, directory.length], [8, offset]);
  yield record([4, ZIP.locator64], [4, 0], [8, offset + directory.length], [4, 1]);
  yield record([4, ZIP.end], [4, 0], [2, count], [2, count], [4, directory.length]);
  yield record([4, Math.min(offset, ZIP.wide)], [2, 0]);
}
