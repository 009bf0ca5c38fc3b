import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A folder that is kept between runs. */
export function cacheFolder(name) {
  const folder = resolve(process.env.PROXFLEET_BENCH_DIR ?? join(root, '.bench'), name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

let scratch;

/** A place for output, which is removed when this process ends. */
export function scratchPath(name) {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'proxfleet-bench-'));
    process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return join(scratch, name);
}

/** A public data file, which the repository does not hold. */
export function dataFile(name) {
  const path = resolve(process.env.PROXFLEET_BENCH_DATA ?? join(root, '../shared/data'), name);
  if (existsSync(path)) return path;
  throw new Error(`it needs ${name} in the folder that PROXFLEET_BENCH_DATA names.`);
}
