import { randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { systemFailure } from '../refusal.js';

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const BUFFER_BYTES = 2 ** 18;

/** Joins small chunks. Each is used up before the next is asked for, so a producer may reuse it. */
async function* buffered(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  let used = 0;
  for await (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    if (used + bytes.length > buffer.length) {
      yield buffer.subarray(0, used);
      used = 0;
    }
    if (bytes.length > buffer.length) {
      yield bytes;
    } else {
      buffer.set(bytes, used);
      used += bytes.length;
    }
  }
  yield buffer.subarray(0, used);
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** Writes a file whole or not at all: a reader, or a crash, finds the old content or the new. */
export async function writeAtomically(path: string, chunks: Chunks): Promise<void> {
  const temporary = join(dirname(path), `.proxfleet-${randomBytes(6).toString('hex')}.tmp`);
  try {
    const file = await open(temporary, 'wx');
    try {
      for await (const bytes of buffered(chunks)) await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (thrown) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw systemFailure('write', path, thrown);
  }
  // Some systems cannot flush a folder. The file is whole either way.
  await syncFolder(dirname(path)).catch(() => undefined);
}
