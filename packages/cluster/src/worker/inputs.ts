import { mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { hashFile, hashText, isReadableFile, stampOf, verified } from '../files/content-hash.js';
import { companions, type DataRoot } from '../files/data-root.js';
import { streamDurably } from '../files/durable.js';
import { DAY, removeUnused, touch } from '../files/expiry.js';
import type { Endpoint } from '../wire/endpoint.js';
import { sha256 } from '../wire/protocol.js';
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
      // The cache is not checked: workers that share one replace its files with the same bytes.
      if (local !== path || stamp === stampOf(local)) continue;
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

  /** Companions get a folder of their own and keep their names, which tell readers the format. */
  private async fetch(group: Wanted[], signal: AbortSignal): Promise<Located[]> {
    const names = group.map(({ path, hash }) => [basename(path), hash]);
    const folder = join(this.cache, hashText(JSON.stringify(names)));
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    touch(folder);
    removeUnused(this.cache, CACHE_DAYS * DAY, (name) => sha256.safeParse(name).success);
    const located: Located[] = [];
    for (const { path, hash = '' } of group) {
      const local = join(folder, basename(path));
      if (dirname(local) !== folder) throw new MissingFiles([path]);
      // A copy that has been damaged since is fetched again.
      if (
        (await isReadableFile(local)) &&
        (await this.identify(path, local, signal)).hash !== hash
      ) {
        rmSync(local, { force: true });
      }
      if (!(await isReadableFile(local))) {
        await streamDurably(
          local,
          verified(download(this.endpoint, `/files/${hash}`, signal), hash),
        );
      }
      const stamp = stampOf(local);
      this.hashes.set(stamp, hash);
      located.push({ path, local, stamp, hash });
    }
    return located;
  }
}

/** Puts the job's own paths in a message that names cached copies. */
export function withJobPaths(message: string, files: Located[]): string {
  return files.reduce((text, { path, local }) => text.replaceAll(local, () => path), message);
}
