import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import { formatBytes, ProxfleetError } from '@proxfleet/core';
import { parseJob, type JobInput, type Progress, type Result } from '@proxfleet/jobs';
import { hashFile, isReadableFile } from '../files/content-hash.js';
import { portableJob } from '../portable-job.js';
import type { ClusterEvent } from '../wire/client-messages.js';
import { encode } from '../wire/codec.js';
import { endpointOf, type Access } from '../wire/endpoint.js';
import { MESSAGE_BYTES, type InputFile } from '../wire/protocol.js';
import { isOver, type JobStatus, type WorkerStatus } from '../wire/status.js';
import { decodeResult } from '../wire/stored-result.js';
import { newIdentifier } from '../wire/token.js';
import { downloadBytes, upload } from '../wire/transfer.js';
import type { Connection } from './connection.js';
import { Reconnector } from './reconnector.js';

export interface ClientOptions extends Access {
  /** Seconds to keep trying after losing the coordinator. Default 600. */
  patience?: number;
  /** Lines for the user on uploads and lost connections. */
  onNote?: (note: string) => void;
}

export interface SubmitOptions {
  /** Shown in the list of jobs. Default: the name of its first file. */
  name?: string;
  /** How many workers to use. Default: all that are free when its turn comes. */
  nodes?: number;
  /** Ranks on each of them. */
  threads?: number;
  /** Send no file and check none against this machine's: the workers' copies are the data. */
  filesOnWorkers?: boolean;
  signal?: AbortSignal;
}

export interface WaitOptions {
  onStatus?: (status: JobStatus) => void;
  onProgress?: (progress: Progress) => void;
  /** Cancels the job, which then ends with its best point so far. */
  cancel?: AbortSignal;
  /** Ends the wait, and not the job. */
  signal?: AbortSignal;
}

/** Talks to a coordinator, and reconnects when it has to. */
export class ClusterClient {
  /** The files of submitted jobs, by hash. A coordinator is sent no others, whatever it asks for. */
  private readonly offered = new Map<string, string>();

  private constructor(
    private readonly line: Reconnector,
    private readonly onNote: (note: string) => void,
  ) {}

  static async connect(options: ClientOptions): Promise<ClusterClient> {
    const { patience = 600, onNote = () => {} } = options;
    const line = new Reconnector(endpointOf(options), patience, onNote);
    await line.connect();
    return new ClusterClient(line, onNote);
  }

  /** Resolves once the coordinator has the job on disk, and the files that its workers cannot read. */
  async submit(input: JobInput, options: SubmitOptions = {}): Promise<JobStatus> {
    const { nodes, threads, signal } = options;
    const { job, paths } = portableJob(parseJob(input));
    const [size, most] = [encode(job).length, MESSAGE_BYTES - 2 ** 20];
    if (size > most) {
      const sizes = `${formatBytes(size)}, and a coordinator takes ${formatBytes(most)}`;
      throw new ProxfleetError('input', `The job itself holds ${sizes}. Put its arrays in files.`);
    }
    const files: InputFile[] = [];
    for (const path of paths) {
      const readable = !options.filesOnWorkers && (await isReadableFile(path));
      const hash = readable ? await hashFile(path, signal) : undefined;
      if (hash) this.offered.set(hash, path);
      files.push({ path, hash });
    }
    const name = options.name ?? basename(paths[0] ?? job.kind);
    const question = {
      type: 'submit',
      id: newIdentifier(),
      name,
      job,
      files,
      nodes,
      threads,
    } as const;
    return this.line.persist(async (connection) => {
      for (;;) {
        const answer = await connection.ask(question, 'status', 'upload');
        if (answer.type === 'status') return answer.status;
        for (const hash of answer.hashes) await this.stage(hash, connection, signal);
      }
    }, signal);
  }

  /** The jobs that the coordinator keeps, oldest first, and its workers. */
  async overview(): Promise<{ jobs: JobStatus[]; workers: WorkerStatus[] }> {
    const { jobs, workers } = await this.line.persist((connection) =>
      connection.ask({ type: 'overview' }, 'overview'),
    );
    return { jobs, workers };
  }

  status(id: string): Promise<JobStatus> {
    return this.about(id, 'status');
  }

  /** Asks the job to end. One that is solving ends with its best point, as a result. */
  cancel(id: string): Promise<JobStatus> {
    return this.about(id, 'cancel');
  }

  /** Resolves when the job is over, however it ended. */
  async wait(id: string, options: WaitOptions = {}): Promise<JobStatus> {
    const { cancel, signal } = options;
    // Cancelling fails only when the coordinator is lost, which the wait reports.
    const onCancel = () => void this.cancel(id).catch(() => {});
    cancel?.addEventListener('abort', onCancel);
    if (cancel?.aborted) onCancel();
    try {
      return await this.line.persist((connection) => this.follow(id, connection, options), signal);
    } finally {
      cancel?.removeEventListener('abort', onCancel);
    }
  }

  /** Waits for the job. Rejects with its error if it failed, or was cancelled before it had a point. */
  async result(id: string, options: WaitOptions = {}): Promise<Result> {
    const { state, error } = await this.wait(id, options);
    if (error) throw new ProxfleetError(error.code, error.message);
    if (state !== 'finished') {
      throw new ProxfleetError('aborted', `Job ${id} was cancelled before it had a result.`);
    }
    const fetch = ({ signal }: Connection) =>
      downloadBytes(this.line.endpoint, `/jobs/${id}/result`, signal);
    return decodeResult(await this.line.persist(fetch, options.signal));
  }

  close(): Promise<void> {
    return this.line.close();
  }

  private async about(id: string, type: 'status' | 'cancel'): Promise<JobStatus> {
    return (await this.line.persist((connection) => connection.ask({ type, id }, 'status'))).status;
  }

  private async follow(
    id: string,
    connection: Connection,
    options: WaitOptions,
  ): Promise<JobStatus> {
    const signal = either(connection.signal, options.signal);
    const events: ClusterEvent[] = [];
    let wake = () => {};
    const listener = (event: ClusterEvent) => {
      events.push(event);
      wake();
    };
    connection.listeners.add(listener);
    signal.addEventListener('abort', () => wake());
    try {
      // Events that overtake the answer are newer than it.
      events.unshift({ ...(await connection.ask({ type: 'watch', id }, 'status')), type: 'job' });
      for (const sent = new Set<string>(); ;) {
        const event = events.shift();
        if (!event) {
          signal.throwIfAborted();
          await new Promise<void>((resolve) => (wake = resolve));
        } else if (event.type === 'progress' && event.id === id) {
          options.onProgress?.(event.progress as unknown as Progress);
        } else if (event.type === 'job' && event.status.id === id) {
          options.onStatus?.(event.status);
          if (isOver(event.status)) return event.status;
          for (const hash of event.status.wanted ?? []) {
            if (!this.offered.has(hash) || sent.has(hash)) continue;
            sent.add(hash);
            await this.stage(hash, connection, options.signal).catch((thrown) => {
              // The job may do without the worker that lacks the file.
              const { code, message } = ProxfleetError.from(thrown);
              if (code === 'aborted') throw thrown;
              this.onNote(message);
            });
          }
        }
      }
    } finally {
      connection.listeners.delete(listener);
    }
  }

  private async stage(hash: string, connection: Connection, signal?: AbortSignal): Promise<void> {
    const path = this.offered.get(hash);
    if (!path) throw new ProxfleetError('internal', 'The coordinator asked for an unknown file.');
    this.onNote(`Sending ${path} (${formatBytes(statSync(path).size)}) to the coordinator.`);
    const body = createReadStream(path, { highWaterMark: 1 << 20 });
    await upload(this.line.endpoint, `/files/${hash}`, body, either(connection.signal, signal));
  }
}

function either(first: AbortSignal, second?: AbortSignal): AbortSignal {
  return AbortSignal.any(second ? [first, second] : [first]);
}
