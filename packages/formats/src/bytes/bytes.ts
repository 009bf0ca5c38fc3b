import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { ProxfleetError, type Run } from '@proxfleet/core/internal';
import { LIMITS } from '../limits.js';
import { pace } from '../pace.js';
import { refusal } from '../refusal.js';
import { Cursor, withCursor, type ReadRuns, type Sequence } from './cursor.js';

export interface Bytes extends Sequence<Uint8Array> {
  /** Exact where seekable; otherwise an upper bound. */
  size: number;
  /** @internal Only a plain part of a file has it. */
  readRuns?: ReadRuns;
}

export const PIECE_BYTES = 2 ** 20;

/**
 * `length` bytes that a header says are at `offset`. With `drain`, reading them to their end also
 * reads the rest of a compressed whole, and so tests its checksum.
 */
export function slice(
  whole: Bytes,
  offset: number,
  length: number,
  { name = whole.name, drain = true } = {},
): Bytes {
  const cutShort = (found: string) =>
    refusal(name, `the file is cut short: ${length} bytes are declared, and it holds ${found}.`);
  const room = Math.max(0, whole.size - offset);
  if (!(length <= room)) throw cutShort(whole.seekable ? `${room}` : `at most ${room}`);

  async function* pieces(signal?: AbortSignal, start = 0): AsyncGenerator<Uint8Array> {
    const cursor = new Cursor(whole, signal);
    try {
      await cursor.skipTo(offset + start);
      while (cursor.position < offset + length) {
        const piece = await cursor.next(offset + length - cursor.position);
        if (!piece) throw cutShort(`${cursor.position - offset}`);
        yield piece;
      }
      if (drain) await cursor.finish();
    } finally {
      await cursor.close();
    }
  }
  const { seekable, readRuns } = whole;
  const shifted = ([start, end]: Run): Run => [offset + start, offset + end];
  return {
    name,
    size: length,
    seekable,
    pieces,
    readRuns: readRuns && ((runs, out, signal) => readRuns(runs.map(shifted), out, signal)),
  };
}

const INFLATERS = { gzip: createGunzip, zlib: createInflate, raw: createInflateRaw };

export function inflated(packed: Bytes, wrapping: keyof typeof INFLATERS): Bytes {
  // The inflater keeps a piece while the next is read.
  async function* copies(signal?: AbortSignal): AsyncGenerator<Buffer> {
    for await (const piece of packed.pieces(signal)) yield Buffer.from(piece);
  }
  async function* pieces(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const chunkSize = Math.min(PIECE_BYTES / 4, 1024 + 8 * packed.size);
    const inflater = INFLATERS[wrapping]({ chunkSize });
    // A failure on either side destroys the inflater, and so reaches the loop.
    pipeline(Readable.from(copies(signal), { highWaterMark: 1 }), inflater, () => undefined);
    try {
      for await (const piece of inflater) {
        await pace(signal);
        yield piece as Buffer;
      }
    } catch (thrown) {
      if (thrown instanceof ProxfleetError) throw thrown;
      const { code, message } = thrown as NodeJS.ErrnoException;
      const fault = code === 'Z_BUF_ERROR' ? 'cut short' : 'damaged';
      throw refusal(packed.name, `its compressed data is ${fault} (${message}).`);
    }
  }
  return { name: packed.name, size: packed.size * LIMITS.inflation, seekable: false, pieces };
}

/** The first `most` bytes, or all if there are fewer. */
export function head(bytes: Bytes, most: number, signal?: AbortSignal): Promise<Buffer> {
  return withCursor(bytes, signal, async (cursor) => {
    const pieces: Buffer[] = [];
    for (let piece; cursor.position < most && (piece = await cursor.next(most - cursor.position));)
      pieces.push(Buffer.from(piece));
    return Buffer.concat(pieces);
  });
}

export async function exactSize(bytes: Bytes, signal?: AbortSignal): Promise<number> {
  if (bytes.seekable) return bytes.size;
  let size = 0;
  for await (const piece of bytes.pieces(signal)) size += piece.length;
  return size;
}
