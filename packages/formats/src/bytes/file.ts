import { open, stat, type FileHandle } from 'node:fs/promises';
import type { Run } from '@proxfleet/core/internal';
import { pace } from '../pace.js';
import { changed, refusal, systemFailure } from '../refusal.js';
import { PIECE_BYTES, type Bytes } from './bytes.js';

/** Runs are read in parts of this size, several at once: copying them is work for a core. */
const PART_BYTES = 2 ** 23;
const READERS = 3;

export async function fileBytes(path: string): Promise<Bytes> {
  const fail = (thrown: unknown): never => {
    throw systemFailure('read', path, thrown);
  };
  const first = await stat(path).catch(fail);
  if (first.isDirectory()) throw refusal(path, 'it is a folder, not a file.');
  if (!first.isFile())
    throw refusal(path, 'it is a pipe or a device. Data is read twice, so save it to a file.');
  const { size } = first;

  async function checkSame(file: FileHandle): Promise<void> {
    const now = await file.stat();
    if (now.size !== size || now.mtimeMs !== first.mtimeMs) throw changed(path);
  }

  async function* pieces(signal?: AbortSignal, start = 0): AsyncGenerator<Uint8Array> {
    const file = await open(path).catch(fail);
    const buffers: Buffer[] = [];
    const read = (position: number, turn: number) => {
      buffers[turn] ??= Buffer.allocUnsafeSlow(Math.min(PIECE_BYTES, size - position));
      const reading = file.read(buffers[turn], 0, buffers[turn].length, position).catch(fail);
      // A read ahead may fail after its consumer has left.
      reading.catch(() => undefined);
      return reading;
    };
    try {
      await checkSame(file);
      let ahead = start < size ? read(start, 0) : undefined;
      for (let position = start, turn = 1; ahead; turn ^= 1) {
        const { buffer, bytesRead } = await ahead;
        if (bytesRead === 0) throw changed(path);
        position += bytesRead;
        ahead = position < size ? read(position, turn) : undefined;
        await pace(signal);
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  }

  async function readRuns(runs: readonly Run[], out: ArrayBufferView, signal?: AbortSignal) {
    const file = await open(path).catch(fail);
    const parts = partsOf(runs, out);
    async function readParts(): Promise<void> {
      for (const { position, into } of parts) {
        for (let done = 0; done < into.length;) {
          await pace(signal);
          const reading = file.read(into, done, into.length - done, position + done);
          const { bytesRead } = await reading.catch(fail);
          if (bytesRead === 0) throw changed(path);
          done += bytesRead;
        }
      }
    }
    try {
      await checkSame(file);
      await Promise.all(Array.from({ length: READERS }, readParts));
    } finally {
      await file.close();
    }
  }
  return { name: path, size, seekable: true, pieces, readRuns };
}

/** Where each part starts in the file, and its place in `out`. */
function* partsOf(runs: readonly Run[], { buffer, byteOffset }: ArrayBufferView) {
  let offset = byteOffset;
  for (const [start, end] of runs) {
    for (let position = start; position < end; position += PART_BYTES) {
      const into = new Uint8Array(buffer, offset, Math.min(PART_BYTES, end - position));
      offset += into.length;
      yield { position, into };
    }
  }
}
