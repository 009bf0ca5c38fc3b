import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { hashFile, hashText, stampOf, verified } from '../files/content-hash.js';
import { companions, type DataRoot } from '../files/data-root.js';
import { streamDurably } from '../files/durable.js';
import { DAY, removeUnused, touch } from '../files/expiry.js';
import type { Endpoint } from '../wire/endpoint.js';
import { download } from '../wire/transfer.js';
import type { Prepare } from '../wire/worker-messages.js';

const CACHE_DAYS = 7;
const REMEMBERED_HASHES = 1000;

type Wanted = Prepare['files'][number];

/** Where a worker has one of a job's files. */
export interface Located {
  /** As the job names it. */
  path: string;
  local: string;
  stamp: string;
  hash: string;
}

export class MissingFiles extends ProxfleetError {
  constructor(readonly paths: string[]) {
    super('input', `${paths.join(' and ')} cannot be read under this worker's data root.`);
  }
}

/** Finds a job's files: in place under the data root, or else fetched once into a cache. */
export class Inputs {
  private readonly hashes = new Map<string, string>();

  constructor(
    readonly root: DataRoot,
    private readonly cache: string,
    private readonly endpoint: Endpoint,
  ) {}

  /** The result is in the order of `files`. */
  async locate(files: Wanted[], signal: AbortSignal): Promise<Located[]> {
    const [absent, located]: [Wanted[][], Located[]] = [[], []];
    const present: Wanted[] = [];
    for (const group of companions(files)) {
      const held = await Promise.all(group.map(({ path }) => this.root.holds(path)));
      if (held.every(Boolean)) present.push(...group);
      else absent.push(group);
    }
    const missing = absent.flat().filter(({ staged }) => !staged);
    if (missing.length > 0) throw new MissingFiles(missing.map(({ path }) => path));
    for (const { path } of present) located.push(await this.identify(path, path, signal));
    for (const group of absent) located.push(...(await this.fetch(group, signal)));
    const order = files.map(({ path }) => path);
    return located.sort((a, b) => order.indexOf(a.path) - order.indexOf(b.path));
  }

  /** Throws if a file is no longer the one that was hashed. */
  checkUnchanged(files: Located[]): void {
    for (const { path, local, stamp } of files) {
      if (stamp === stampOf(local)) continue;
      throw new ProxfleetError('input', `${path} changed while the job was reading it.`);
    }
  }

  private async identify(path: string, local: string, signal: AbortSignal): Promise<Located> {
    const stamp = stampOf(local);
    // Nodes without a root are all on one machine, where equal stamps mean one and the same file.
    if (this.root.folder === undefined) return { path, local, stamp, hash: hashText(stamp) };
    const hash = this.hashes.get(stamp) ?? (await hashFile(local, signal));
    if (this.hashes.size >= REMEMBERED_HASHES) this.hashes.clear();
    this.hashes.set(stamp, hash);
    return { path, local, stamp, hash };
  }

  /**
   * Companions get a folder of their own and keep their names, which tell readers the format. Workers
   * may share a cache, so the folder appears whole, and the first to finish it wins: no file is
   * replaced under a worker that is reading it.
   */
  private async fetch(group: Wanted[], signal: AbortSignal): Promise<Located[]> {
    const names = group.map(({ path, hash }) => [basename(path), hash]);
    const folder = join(this.cache, hashText(JSON.stringify(names)));
    const files = group.map(({ path, hash = '' }) => ({
      path,
      hash,
      local: join(folder, basename(path)),
    }));
    if (files.some(({ local }) => dirname(local) !== folder)) {
      throw new MissingFiles(group.map(({ path }) => path));
    }
    const stamps = () => files.map(({ local }) => stampOf(local)).join();
    mkdirSync(this.cache, { recursive: true, mode: 0o700 });
    const cached = touch(folder) && stamps();
    removeUnused(this.cache, CACHE_DAYS * DAY, (name) => /^[0-9a-f]{64}/.test(name));

    if (cached !== false) {
      const found = await Promise.all(
        files.map(({ path, local }) => this.identify(path, local, signal).catch(() => undefined)),
      );
      signal.throwIfAborted();
      if (found.every((file, k) => file?.hash === files[k].hash)) return found as Located[];
      // Damaged, unless another worker has mended it meanwhile.
      if (stamps() === cached) rmSync(folder, { recursive: true, force: true });
    }
    const draft = mkdtempSync(`${folder}-`);
    try {
      for (const { path, hash } of files) {
        const chunks = download(this.endpoint, `/files/${hash}`, signal);
        await streamDurably(join(draft, basename(path)), verified(chunks, hash));
      }
      await rename(draft, folder).catch((error: unknown) => {
        if (!existsSync(folder)) throw error;
      });
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
    return Promise.all(files.map(({ path, local }) => this.identify(path, local, signal)));
  }
}

/** Puts the job's own paths in a message that names cached copies. */
export function withJobPaths(message: string, files: Located[]): string {
  return files.reduce((text, { path, local }) => text.replaceAll(local, () => path), message);
}
