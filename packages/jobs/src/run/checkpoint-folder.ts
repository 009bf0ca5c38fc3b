import { createHash, type Hash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { writeAtomically } from '@proxfleet/formats/internal';
import { checkWritableFolder } from '../results/folder.js';
import type { Job } from '../schema/job.js';
import { jobFiles, namesModule, relocateJob } from '../schema/references.js';
import { decodeCheckpoint, encodeCheckpoint, type Checkpoint } from './checkpoint.js';

/** One job's checkpoint in a folder. Its name is a hash of the job, so other jobs' are left alone. */
export class CheckpointFolder {
  private writing = Promise.resolve();
  private latest?: Checkpoint;

  private constructor(
    private readonly path: string,
    private readonly warn: (line: string) => void,
  ) {}

  static async open(
    folder: string,
    job: Job,
    warn: (line: string) => void,
  ): Promise<CheckpointFolder> {
    if (namesModule(job)) {
      throw new ProxfleetError(
        'input',
        "A job with the caller's own code cannot be checkpointed: there is no telling whether that code has changed.",
      );
    }
    await checkWritableFolder(folder);
    await mkdir(folder, { recursive: true });
    return new CheckpointFolder(join(folder, `${await fingerprint(job)}.checkpoint`), warn);
  }

  async read(): Promise<Checkpoint | undefined> {
    if (!existsSync(this.path)) return undefined;
    try {
      return decodeCheckpoint(await readFile(this.path));
    } catch (thrown) {
      const message = `${this.path}: ${ProxfleetError.from(thrown).message} Remove it to start afresh.`;
      throw new ProxfleetError('input', message, { cause: thrown });
    }
  }

  /** Writes in the background, skipping checkpoints that a newer one overtakes. A failure only warns. */
  write(checkpoint: Checkpoint): void {
    this.latest = checkpoint;
    this.writing = this.writing
      .then(() =>
        this.latest === checkpoint
          ? writeAtomically(this.path, [encodeCheckpoint(checkpoint)])
          : undefined,
      )
      .catch((thrown) =>
        this.warn(`No checkpoint was saved: ${ProxfleetError.from(thrown).message}`),
      );
  }

  flush(): Promise<void> {
    return this.writing;
  }
}

/**
 * The same problem, method and file contents give the same hash, whatever the limits and paths. The
 * job has its defaults, so a field added later must have none in the schema, or old names are lost.
 */
async function fingerprint(job: Job): Promise<string> {
  const contents = new Map<string, string>();
  for (const path of jobFiles(job)) {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 }))
      hash.update(chunk as Buffer);
    contents.set(path, hash.digest('hex'));
  }
  const limits = {
    tol: undefined,
    maxIter: undefined,
    timeLimit: undefined,
    partition: undefined,
    $schema: undefined,
  };
  const hash = createHash('sha256');
  absorb(hash, { ...relocateJob(job, (path) => contents.get(path) ?? path), ...limits });
  return hash.digest('hex').slice(0, 24);
}

function absorb(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    hash.update(`${value.constructor.name}${value.byteLength}`);
    for (let at = 0; at < value.byteLength; at += 2 ** 30) {
      hash.update(
        new Uint8Array(
          value.buffer,
          value.byteOffset + at,
          Math.min(2 ** 30, value.byteLength - at),
        ),
      );
    }
  } else if (typeof value === 'object' && value !== null) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    hash.update(`{${fields.length}`);
    for (const [key, field] of fields.sort(([a], [b]) => (a < b ? -1 : 1)))
      absorb(hash.update(JSON.stringify(key)), field);
  } else {
    hash.update(`${JSON.stringify(value)},`);
  }
}
