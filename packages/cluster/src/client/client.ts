import { formatBytes, ProxfleetError } from '@proxfleet/core/internal';
import { parseJob, type JobInput, type Result } from '@proxfleet/jobs/internal';
import { dashboardAddress } from '../dashboard/login.js';
import { nameOf, portableJob } from '../portable-job.js';
import { encode } from '../wire/codec.js';
import { endpointOf, type Access } from '../wire/endpoint.js';
import { parseHistory } from '../wire/history.js';
import { MESSAGE_BYTES, type InputFile } from '../wire/protocol.js';
import type { JobStatus, WorkerStatus } from '../wire/status.js';
import { decodeResult } from '../wire/stored-result.js';
import { newIdentifier } from '../wire/token.js';
import { downloadBytes } from '../wire/transfer.js';
import type { Connection } from './connection.js';
import { follow, type WaitOptions } from './follow.js';
import { OfferedFiles } from './offered-files.js';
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

/** Talks to a coordinator, and reconnects when it has to. */
export class ClusterClient {
  private constructor(
    private readonly line: Reconnector,
    private readonly offered: OfferedFiles,
  ) {}

  static async connect(options: ClientOptions): Promise<ClusterClient> {
    const { patience = 600, onNote = () => {} } = options;
    const line = new Reconnector(endpointOf(options), patience, onNote);
    await line.connect();
    return new ClusterClient(line, new OfferedFiles(line.endpoint, onNote));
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
      const hash = options.filesOnWorkers ? undefined : await this.offered.add(path, signal);
      files.push({ path, hash });
    }
    const name = options.name ?? nameOf(job);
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
        for (const hash of answer.hashes) await this.offered.send(hash, connection.until(signal));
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
      return await this.line.persist(
        (connection) => follow(id, connection, this.offered, options),
        signal,
      );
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
    const { line } = this;
    const { signal } = options;
    const fetch = (part: string) => {
      const download = (connection: Connection) =>
        downloadBytes(line.endpoint, `/jobs/${id}/${part}`, connection.until(signal));
      return line.persist(download, signal);
    };
    const result = decodeResult(await fetch('result'));
    // A result is no less good for having lost its curves.
    const history = await fetch('history')
      .then(parseHistory)
      .catch(() => undefined);
    return { ...result, history };
  }

  /** The address of a job's page on the coordinator's dashboard. It logs a browser in. */
  dashboardOf(id: string): string {
    return dashboardAddress(this.line.endpoint.origin, this.line.endpoint.token, id);
  }

  close(): Promise<void> {
    return this.line.close();
  }

  private async about(id: string, type: 'status' | 'cancel'): Promise<JobStatus> {
    return (await this.line.persist((connection) => connection.ask({ type, id }, 'status'))).status;
  }
}
