import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { access, constants, open, stat } from 'node:fs/promises';
import { ProxfleetError } from '@proxfleet/core';

export function hashText(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Reads into one buffer. A stream's chunks would pile up as garbage, and raise the peak of memory. */
export async function hashFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(1 << 20);
  const file = await open(path);
  try {
    for (let read; (read = await file.read(buffer, 0, buffer.length)).bytesRead > 0;) {
      signal?.throwIfAborted();
      hash.update(buffer.subarray(0, read.bytesRead));
    }
  } finally {
    await file.close();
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

/** Refuses the first of `paths` that several nodes could not each read for themselves. */
export async function checkReadable(paths: string[]): Promise<void> {
  for (const path of paths) {
    if (await isReadableFile(path)) continue;
    const cause = existsSync(path)
      ? 'nodes need a regular file that they can read'
      : 'no such file';
    throw new ProxfleetError('input', `${path}: ${cause}.`);
  }
}
