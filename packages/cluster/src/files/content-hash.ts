import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { ProxfleetError } from '@proxfleet/core';

export function hashText(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export async function hashFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    signal?.throwIfAborted();
    hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}

/** Passes `chunks` on, and throws at their end unless they have the `expected` hash. */
export async function* verified(
  chunks: AsyncIterable<Uint8Array>,
  expected: string,
): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') === expected) return;
  throw new ProxfleetError('input', 'A file changed after it was hashed. Submit the job again.');
}

/** Changes whenever the file is written or replaced. */
export function stampOf(path: string): string {
  const facts = statSync(path, { bigint: true, throwIfNoEntry: false });
  return facts ? [facts.dev, facts.ino, facts.size, facts.mtimeNs, facts.ctimeNs].join() : '';
}

/** A pipe or a device does not count: reading one might never end. */
export async function isReadableFile(path: string): Promise<boolean> {
  try {
    await access(path, constants.R_OK);
    return (await stat(path)).isFile();
  } catch {
    return false;
  }
}
