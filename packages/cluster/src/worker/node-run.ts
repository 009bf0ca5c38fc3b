import { setTimeout as sleep } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';
import {
  createPool,
  decodeCheckpoint,
  encodeCheckpoint,
  planJob,
  relocateJob,
  runNode,
  scanJob,
  type Checkpoint,
  type Plan,
  type Progress,
  type ScannedJob,
} from '@proxfleet/jobs/internal';
import type { SocketLink } from '../link/socket-link.js';
import type { Logger } from '../log.js';
import { portableJob } from '../portable-job.js';
import type { Endpoint } from '../wire/endpoint.js';
import { encodeResult } from '../wire/stored-result.js';
import { downloadBytes, upload } from '../wire/transfer.js';
import type { Ended, FromWorker, Prepare, Start, ToWorker } from '../wire/worker-messages.js';
import { MissingFiles, withJobPaths, type Inputs, type Located } from './inputs.js';
import { LatestOnly } from './latest-only.js';

const PROGRESS_MILLISECONDS = 100;

type Order = Exclude<Extract<ToWorker, { run: string }>, Prepare>;

/** What a run borrows from its worker. */
export interface Bench {
  endpoint: Endpoint;
  inputs: Inputs;
  log: Logger;
  finalCheckpoint?: boolean;
  /** Kept after a lost run, so that the next need not read the files twice. */
  scan?: { key: string; scanned: ScannedJob };
}

/** A worker's part in one run of a job. */
export class NodeRun {
  /** Resolves, and never rejects, when the run's threads and links are gone. */
  readonly ended: Promise<Ended>;
  private readonly stopper = new AbortController();
  private readonly canceller = new AbortController();
  private readonly pool = createPool();
  private readonly orders: Order[] = [];
  private wake = () => {};
  private files: Located[] = [];

  constructor(
    readonly prepare: Prepare,
    private readonly link: SocketLink,
    private readonly bench: Bench,
    private readonly send: (message: FromWorker) => void,
  ) {
    this.ended = this.work().then(
      (outcome) => this.end({ outcome }),
      (thrown) => this.end(this.explain(thrown)),
    );
  }

  receive(order: Order): void {
    if (order.type === 'stop') this.stop();
    else if (order.type === 'cancel') this.canceller.abort();
    else if (order.type === 'watch') this.link.watch();
    else this.orders.push(order);
    this.wake();
  }

  stop(): void {
    const reason = new ProxfleetError('aborted', 'The run was stopped.');
    this.link.fail(reason);
    this.stopper.abort(reason);
    this.wake();
  }

  private async work(): Promise<Ended['outcome']> {
    const { run } = this.prepare;
    const scanned = await this.scan();
    const hashes = this.files.map(({ hash }) => hash);
    this.send({ type: 'prepared', run, hashes, notes: this.notesOf(scanned) });
    for (;;) {
      this.stopper.signal.throwIfAborted();
      const order = this.orders.shift();
      if (!order) await new Promise<void>((resolve) => (this.wake = resolve));
      else if (order.type === 'start') return this.solve(scanned, order);
      else if (order.type === 'plan') {
        this.send({ type: 'planned', run, plan: { ...(await planJob(scanned, order)) } });
      }
    }
  }

  private async scan(): Promise<ScannedJob> {
    const { bench, prepare } = this;
    const { signal } = this.stopper;
    const { job, paths } = portableJob(prepare.job);
    this.pool.warm(1);
    this.files = await bench.inputs.locate(prepare.files, signal);
    const localOf = (path: string) => {
      const file = this.files.find((file) => file.path === path);
      if (!file) throw new MissingFiles([path]);
      return file.local;
    };
    // Whatever the coordinator listed, the job opens only files that have been let through.
    paths.forEach(localOf);
    const key = JSON.stringify([prepare.jobId, this.files]);
    if (bench.scan?.key !== key) {
      bench.scan = undefined;
      // The scan may outlive this run, so it must not keep a signal that ends with it.
      const scanning = new AbortController();
      const abort = () => scanning.abort(signal.reason);
      signal.throwIfAborted();
      signal.addEventListener('abort', abort);
      const scanned = await scanJob(relocateJob(job, localOf), { signal: scanning.signal });
      bench.scan = { key, scanned };
      signal.removeEventListener('abort', abort);
    }
    return bench.scan.scanned;
  }

  private async solve(scanned: ScannedJob, start: Start): Promise<Ended['outcome']> {
    const { link } = this;
    const { endpoint, inputs, log, finalCheckpoint } = this.bench;
    const { run, jobId } = this.prepare;
    const { signal } = this.stopper;
    const folder = `/jobs/${jobId}`;
    await link.connect(start.peers);
    const saved = start.resume && (await downloadBytes(endpoint, `${folder}/checkpoint`, signal));

    const progress = new LatestOnly((latest: Progress) => {
      this.send({
        type: 'progress',
        run,
        progress: { ...latest, seconds: start.elapsed + latest.seconds },
      });
      return sleep(PROGRESS_MILLISECONDS);
    });
    const checkpoints = new LatestOnly(async (latest: Checkpoint) => {
      try {
        const path = `${folder}/checkpoint?run=${run}&iteration=${latest.iterations}`;
        await upload(endpoint, path, encodeCheckpoint(latest), signal);
      } catch (error) {
        if (!signal.aborted)
          log.warn({ job: jobId, reason: String(error) }, 'checkpoint not saved');
      }
    });
    const result = await runNode(scanned, start.plan as unknown as Plan, {
      pool: this.pool,
      link: link.nodes > 1 ? link : undefined,
      cancel: this.canceller.signal,
      abort: signal,
      resume: saved ? decodeCheckpoint(saved) : undefined,
      elapsed: start.elapsed,
      finalCheckpoint,
      onLoaded: () => {
        inputs.checkUnchanged(this.files);
        this.send({ type: 'loaded', run });
      },
      onProgress: (latest) => progress.offer(latest),
      onActivity: (activity) => {
        this.send({ type: 'activity', run, activity, bytesSent: link.bytesSent });
      },
      onCheckpoint: (latest) => checkpoints.offer(latest),
    });
    this.bench.scan = undefined;
    if (!result) return undefined;
    if (finalCheckpoint) await checkpoints.delivered;
    const whole = encodeResult({
      ...result,
      notes: this.notesOf(scanned),
      recoveries: start.recoveries,
    });
    await upload(endpoint, `${folder}/result?run=${run}`, whole, signal);
    return { status: result.status, iterations: result.iterations, objective: result.objective };
  }

  private notesOf({ notes }: ScannedJob): string[] {
    return notes.map((note) => withJobPaths(note, this.files));
  }

  private explain(thrown: unknown): Partial<Ended> {
    const { signal } = this.stopper;
    let error = ProxfleetError.from(thrown);
    // Whatever was waiting on the signal fails in words of its own.
    if (signal.aborted && error.code === 'internal') error = ProxfleetError.from(signal.reason);
    if (error.code === 'internal' && (error.cause as NodeJS.ErrnoException)?.syscall) {
      error = new ProxfleetError('environment', error.message);
    }
    error = new ProxfleetError(error.code, withJobPaths(error.message, this.files));
    this.link.fail(error);
    if (error.code !== 'aborted') this.bench.scan = undefined;
    return {
      error: error.toJSON(),
      unreachable: this.link.unreachable,
      missing: thrown instanceof MissingFiles ? thrown.paths : undefined,
    };
  }

  private async end(report: Partial<Ended>): Promise<Ended> {
    this.stopper.abort();
    // An idle thread collects no garbage, and so would hold the shard for ever.
    await Promise.all([this.pool.close(), this.link.close()]).catch(() => {});
    const peakMemory = 1024 * process.resourceUsage().maxRSS;
    return { ...report, type: 'ended', run: this.prepare.run, peakMemory };
  }
}
