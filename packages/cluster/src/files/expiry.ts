import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Marks a file or folder as just used, and says whether it exists. */
export function touch(path: string): boolean {
  try {
    utimesSync(path, new Date(), new Date());
    return true;
  } catch {
    return false;
  }
}

/** Removes the entries of `folder` that `may` go and have not been touched for `milliseconds`. */
export function removeUnused(
  folder: string,
  milliseconds: number,
  may: (name: string) => boolean,
): void {
  for (const name of readdirSync(folder).filter(may)) {
    const path = join(folder, name);
    const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - touched > milliseconds) rmSync(path, { recursive: true, force: true });
  }
}
