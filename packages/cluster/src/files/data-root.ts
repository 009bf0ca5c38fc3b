import { realpath, stat } from 'node:fs/promises';
import { extname, isAbsolute, relative, sep } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { isReadableFile } from './content-hash.js';

/**
 * Files whose paths differ only in the extension, as a .cfl and its .hdr do. A reader finds one
 * from the other, so they are read in place together or staged together.
 */
export function companions<T extends { path: string }>(files: readonly T[]): T[][] {
  const groups = new Map<string, T[]>();
  for (const file of files) {
    const stem = file.path.slice(0, file.path.length - extname(file.path).length);
    groups.set(stem, [...(groups.get(stem) ?? []), file]);
  }
  return [...groups.values()];
}

/** The one tree that a worker reads data from. */
export class DataRoot {
  /** `folder` is a real path, or nothing to allow every file. */
  private constructor(readonly folder?: string) {}

  static readonly everything = new DataRoot();

  static async open(folder: string): Promise<DataRoot> {
    const real = await realpath(folder).catch(() => undefined);
    if (real && (await stat(real)).isDirectory()) return new DataRoot(real);
    throw new ProxfleetError('input', `The data root ${folder} is not a folder.`);
  }

  /**
   * Whether `path`, with every `..` and symbolic link followed, is a readable file inside. The
   * answer for a path outside is the same whether or not it exists.
   */
  async holds(path: string): Promise<boolean> {
    const real = isAbsolute(path) && (await realpath(path).catch(() => undefined));
    if (!real) return false;
    const way = this.folder === undefined ? '' : relative(this.folder, real);
    return way.split(sep)[0] !== '..' && !isAbsolute(way) && isReadableFile(real);
  }
}
