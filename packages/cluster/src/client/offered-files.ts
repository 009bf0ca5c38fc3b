import { createReadStream, statSync } from 'node:fs';
import { formatBytes, ProxfleetError } from '@proxfleet/core/internal';
import { hashFile, isReadableFile } from '../files/content-hash.js';
import type { Endpoint } from '../wire/endpoint.js';
import { upload } from '../wire/transfer.js';

/** The files of the jobs that a client submitted. A coordinator is sent no others, whatever it asks for. */
export class OfferedFiles {
  private readonly paths = new Map<string, string>();

  constructor(
    private readonly endpoint: Endpoint,
    private readonly onNote: (note: string) => void,
  ) {}

  /** The file's hash, or nothing if this machine cannot read it. */
  async add(path: string, signal?: AbortSignal): Promise<string | undefined> {
    if (!(await isReadableFile(path))) return undefined;
    const hash = await hashFile(path, signal);
    this.paths.set(hash, path);
    return hash;
  }

  async send(hash: string, signal: AbortSignal): Promise<void> {
    const path = this.paths.get(hash);
    if (!path) throw new ProxfleetError('internal', 'The coordinator asked for an unknown file.');
    this.onNote(`Sending ${path} (${formatBytes(statSync(path).size)}) to the coordinator.`);
    const body = createReadStream(path, { highWaterMark: 1 << 20 });
    await upload(this.endpoint, `/files/${hash}`, body, signal);
  }

  /** For a job that is already queued, and may do without the worker that lacks the file. */
  async sendIfAble(hash: string, signal: AbortSignal): Promise<void> {
    try {
      if (this.paths.has(hash)) await this.send(hash, signal);
    } catch (thrown) {
      const { code, message } = ProxfleetError.from(thrown);
      if (code === 'aborted') throw thrown;
      this.onNote(message);
    }
  }
}
