import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { FileReference } from './source.js';

/**
 * Splits `colon.mat:X` into a path, resolved against `baseFolder`, and a variable. File names and
 * column names may both hold colons, so the longest prefix that exists is the file.
 */
export function parseReference(text: string, baseFolder: string): FileReference {
  const whole = resolve(baseFolder, text);
  if (existsSync(whole)) return { path: whole };
  const splits = [...text.matchAll(/:/g)]
    .map(({ index }) => ({ head: text.slice(0, index), variable: text.slice(index + 1) }))
    .filter(({ head, variable }) => head !== '' && variable !== '')
    .map(({ head, variable }) => ({ path: resolve(baseFolder, head), variable }));
  // A file that only the workers can see is told by its extension.
  const found =
    splits.findLast(({ path }) => existsSync(path)) ??
    splits.find(({ path }) => /\.\w+$/.test(path));
  return found ?? { path: whole };
}
