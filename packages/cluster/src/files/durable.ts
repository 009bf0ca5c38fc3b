import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { newIdentifier } from '../wire/token.js';

// A file here is whole or absent, even after a power cut: it is written under another name, flushed,
// and renamed, and then its folder is flushed. Only its owner may read it.

/** The ending of a file that is still being written, or was left by a crash. */
export const PARTIAL = '.partial';

export function writeDurably(path: string, bytes: Uint8Array | string): void {
  const draft = draftOf(path);
  try {
    const descriptor = openSync(draft, 'wx', 0o600);
    try {
      writeFileSync(descriptor, bytes);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    commit(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** `approve` may throw to keep the old file. Nothing else runs between it and the renaming. */
export async function streamDurably(
  path: string,
  chunks: AsyncIterable<Uint8Array>,
  approve?: () => void,
): Promise<void> {
  const draft = draftOf(path);
  try {
    const file = await open(draft, 'wx', 0o600);
    try {
      await writeFile(file, chunks);
      await file.sync();
    } finally {
      await file.close();
    }
    approve?.();
    commit(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function flushFolder(folder: string): void {
  // Windows cannot open a folder, and needs no flush of one.
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function draftOf(path: string): string {
  return `${path}.${newIdentifier()}${PARTIAL}`;
}

function commit(draft: string, path: string): void {
  renameSync(draft, path);
  flushFolder(dirname(path));
}
