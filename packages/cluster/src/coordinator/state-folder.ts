import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { createServer, type Server } from 'node:net';
import { dirname, join } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import * as z from 'zod';
import { hashText } from '../files/content-hash.js';
import { flushFolder, PARTIAL, streamDurably, writeDurably } from '../files/durable.js';
import { HOUR, removeUnused, touch } from '../files/expiry.js';
import type { Logger } from '../log.js';
import { submission } from '../wire/client-messages.js';
import { check, decode, encode } from '../wire/codec.js';
import { count, identifier, sha256 } from '../wire/protocol.js';
import { jobStatus } from '../wire/status.js';
import { findToken, newIdentifier, newSecret } from '../wire/token.js';

const jobRecord = submission.pick({ files: true, nodes: true, threads: true }).extend({
  version: z.literal(1),
  /** Its place in the queue. */
  sequence: count,
  status: jobStatus,
  /** Seconds spent solving, over all runs. */
  elapsed: z.number(),
  /** The iteration of the furthest checkpoint. */
  reached: count,
  /** Runs lost since a checkpoint last got further. */
  losses: count,
  cancelled: z.boolean(),
});
export type JobRecord = z.infer<typeof jobRecord>;

/**
 * What a coordinator keeps:
 *
 *     token
 *     files/HASH            staged inputs
 *     jobs/ID/record.json   written last, so a job without one was never acknowledged
 *     jobs/ID/job, checkpoint, history, result
 */
export class StateFolder {
  private constructor(
    private readonly folder: string,
    private readonly lock?: Server,
  ) {}

  static async open(folder: string): Promise<StateFolder> {
    try {
      for (const part of ['jobs', 'files']) {
        mkdirSync(join(folder, part), { recursive: true, mode: 0o700 });
      }
      flushFolder(folder);
    } catch (cause) {
      const message = `Cannot use ${folder} as the state folder: ${(cause as Error).message}.`;
      throw new ProxfleetError('input', message, { cause });
    }
    const real = realpathSync(folder);
    return new StateFolder(real, await claim(real));
  }

  /** The token that this folder keeps, made on first use. */
  token(): { token: string; file: string } {
    const file = join(this.folder, 'token');
    if (!existsSync(file)) writeDurably(file, `${newSecret()}\n`);
    return { token: findToken(file) as string, file };
  }

  /** The jobs in queue order. Clears away what a crash left half written. */
  load(log: Logger): JobRecord[] {
    const isPartial = (name: string) => name.endsWith(PARTIAL);
    removeUnused(join(this.folder, 'files'), -Infinity, isPartial);
    const records: JobRecord[] = [];
    for (const id of readdirSync(join(this.folder, 'jobs'))) {
      if (!identifier.safeParse(id).success) continue;
      const path = this.pathOf(id, 'record.json');
      try {
        removeUnused(dirname(path), -Infinity, isPartial);
        if (!existsSync(path)) this.remove(id);
        else records.push(check(JSON.parse(readFileSync(path, 'utf8')), jobRecord, path));
      } catch (error) {
        log.error({ path, reason: (error as Error).message }, 'left a job that cannot be read');
      }
    }
    return records.sort((a, b) => a.sequence - b.sequence);
  }

  create(record: JobRecord, job: unknown): void {
    const path = this.pathOf(record.status.id, 'job');
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeDurably(path, encode(job));
    this.save(record);
    flushFolder(join(this.folder, 'jobs'));
  }

  save(record: JobRecord): void {
    writeDurably(this.pathOf(record.status.id, 'record.json'), JSON.stringify(record));
  }

  readJob(id: string): unknown {
    const path = this.pathOf(id, 'job');
    return decode(readFileSync(path), z.unknown(), path);
  }

  remove(id: string): void {
    rmSync(this.pathOf(id, 'record.json'), { force: true });
    rmSync(join(this.folder, 'jobs', id), { recursive: true, force: true });
  }

  pathOf(id: string, part: 'record.json' | 'job' | 'checkpoint' | 'history' | 'result'): string {
    return join(this.folder, 'jobs', id, part);
  }

  stagedPath(hash: string): string {
    return join(this.folder, 'files', hash);
  }

  /** Stages a file whose sender does not know its hash. */
  async stage(chunks: AsyncIterable<Uint8Array>): Promise<{ hash: string; size: number }> {
    const digest = createHash('sha256');
    let size = 0;
    async function* counted() {
      for await (const chunk of chunks) {
        digest.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    const draft = this.stagedPath(newIdentifier() + PARTIAL);
    await streamDurably(draft, counted());
    const hash = digest.digest('hex');
    renameSync(draft, this.stagedPath(hash));
    flushFolder(dirname(draft));
    return { hash, size };
  }

  /** Asking keeps the file for another hour, long enough for a job to claim it. */
  isStaged(hash: string | undefined): boolean {
    return hash !== undefined && touch(this.stagedPath(hash));
  }

  removeStagedExcept(claimed: ReadonlySet<string | undefined>): void {
    const may = (name: string) => sha256.safeParse(name).success && !claimed.has(name);
    removeUnused(join(this.folder, 'files'), HOUR, may);
  }

  close(): void {
    this.lock?.close();
  }
}

/** The lock is one of Linux's abstract sockets: unlike a file, it cannot outlive a killed process. */
async function claim(folder: string): Promise<Server | undefined> {
  if (process.platform !== 'linux') return undefined;
  const lock = createServer((socket) => socket.destroy()).unref();
  try {
    await once(lock.listen(`\0proxfleet-${hashText(folder)}`), 'listening');
    return lock;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') return undefined;
    const message = `Another coordinator is using the state folder ${folder}.`;
    throw new ProxfleetError('input', message, { cause });
  }
}
