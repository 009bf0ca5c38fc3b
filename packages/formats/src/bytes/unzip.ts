// By hand, as a member must stream from its place in the file: fflate wants the whole archive.
import { refusal } from '../refusal.js';
import { exactSize, head, inflated, slice, type Bytes } from './bytes.js';
import { crc32 } from './crc32.js';

export const ZIP = {
  member: 0x04034b50,
  entry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
  /** In a 32-bit field: the value is in the zip64 extension. */
  wide: 0xffffffff,
} as const;

export interface Member {
  name: string;
  open(): Promise<Bytes>;
}

const DIRECTORY_BYTES = 2 ** 27;

function verified(bytes: Bytes, expected: number): Bytes {
  async function* pieces(signal?: AbortSignal, start = 0): AsyncGenerator<Uint8Array> {
    let sum = 0;
    for await (const piece of bytes.pieces(signal, start)) {
      if (start === 0) sum = crc32(piece, sum);
      yield piece;
    }
    if (start === 0 && sum !== expected)
      throw refusal(bytes.name, 'the data is damaged: its checksum is wrong.');
  }
  return { ...bytes, pieces, readRuns: undefined };
}

export async function zipMembers(archive: Bytes, signal?: AbortSignal): Promise<Member[]> {
  const damaged = () => refusal(archive.name, 'the ZIP directory is damaged.');
  const read = (offset: number, length: number) =>
    head(slice(archive, offset, length), length, signal);
  const wide = (buffer: Buffer, at: number) => {
    if (at + 8 > buffer.length) throw damaged();
    return Number(buffer.readBigUInt64LE(at));
  };

  async function directory(): Promise<Buffer> {
    const size = await exactSize(archive, signal);
    const tail = await read(Math.max(0, size - 66_000), Math.min(size, 66_000));
    let end = tail.length - 22;
    while (end >= 0 && tail.readUInt32LE(end) !== ZIP.end) end--;
    if (end < 0)
      throw refusal(
        archive.name,
        `the file is cut short: its ${size} bytes hold no ZIP directory.`,
      );
    let [length, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    if (end >= 20 && tail.readUInt32LE(end - 20) === ZIP.locator64) {
      const record = await read(wide(tail, end - 12), 56);
      if (record.readUInt32LE(0) !== ZIP.end64) throw damaged();
      [length, offset] = [wide(record, 40), wide(record, 48)];
    }
    if (length > DIRECTORY_BYTES) throw damaged();
    return read(offset, length);
  }

  function member(entry: Buffer): Member {
    const nameEnd = 46 + entry.readUInt16LE(28);
    const name = entry.toString('utf8', 46, nameEnd);
    let extra = entry.subarray(nameEnd, nameEnd + entry.readUInt16LE(30));
    while (extra.length >= 4 && extra.readUInt16LE(0) !== 1)
      extra = extra.subarray(4 + extra.readUInt16LE(2));
    let field = -4;
    const [size, packedSize, offset] = [24, 20, 42]
      .map((at) => entry.readUInt32LE(at))
      .map((value) => (value === ZIP.wide ? wide(extra, (field += 8)) : value));

    async function open(): Promise<Bytes> {
      const place = `${archive.name}:${name.replace(/\.npy$/, '')}`;
      const method = entry.readUInt16LE(10);
      if (entry[8] & 1) throw refusal(place, 'it is encrypted.');
      if (method !== 0 && method !== 8)
        throw refusal(place, `it is packed by ZIP method ${method}, and only deflate is read.`);
      const local = await read(offset, 30);
      if (local.readUInt32LE(0) !== ZIP.member) throw damaged();
      const start = offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
      const packed = slice(archive, start, packedSize, { name: place });
      const bytes = method === 0 ? packed : slice(inflated(packed, 'raw'), 0, size);
      return verified(bytes, entry.readUInt32LE(16));
    }
    return { name, open };
  }

  const members: Member[] = [];
  for (let rest = await directory(); rest.length > 0;) {
    if (rest.length < 46 || rest.readUInt32LE(0) !== ZIP.entry) throw damaged();
    members.push(member(rest));
    rest = rest.subarray(
      46 + rest.readUInt16LE(28) + rest.readUInt16LE(30) + rest.readUInt16LE(32),
    );
  }
  return members;
}
