import {
  collectGarbage,
  expand,
  largestAmongNodes,
  SoloCommunicator,
  type Link,
} from '@proxfleet/collectives/internal';
import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';
import type { Plan } from '../plan.js';
import { imageShapeOf } from '../results/image-shape.js';
import type { Result } from '../results/result.js';
import type { ScannedJob } from '../scan-job.js';
import type { Checkpoint } from './checkpoint.js';
import type { Activity, History } from './history/history.js';
import { NodeLog } from './history/node-log.js';
import { now } from './history/stopwatch.js';
import type { JobPool } from './job-pool.js';
import { runRank, type Progress, type RankNews, type RankTask } from './rank-run.js';

export interface NodeOptions {
  pool: JobPool;
  /** Needed when the plan has several nodes; it says which of them this is. */
  link?: Link;
  /** Ends the solve with the status `cancelled` and its best point. Only node 0's counts. */
  cancel?: AbortSignal;
  /** Ends it at once, with no result. */
  abort?: AbortSignal;
  /** Give every node the same one. */
  resume?: Checkpoint;
  /** Give it on every node or on none; only node 0's is called. */
  onCheckpoint?: (checkpoint: Checkpoint) => void;
  /** Also checkpoint a converged point. */
  finalCheckpoint?: boolean;
  /** Called when the shard is ready and the main thread is free again. It may throw to end the run. */
  onLoaded?: () => void;
  onProgress?: (progress: Progress) => void;
  /** Called on every node, about twice a second and at the end, for whoever gathers them all. */
  onActivity?: (activity: Activity) => void;
  /** Called as often, with this node's own history of this run. */
  onHistory?: (history: History) => void;
  /** Seconds of the time limit that earlier attempts used. */
  elapsed?: number;
}

/** Loads this node's shard and runs its ranks. Node 0 gets the result. A failure reaches all nodes. */
export async function runNode(
  scanned: ScannedJob,
  plan: Plan,
  options: NodeOptions,
): Promise<Result | undefined> {
  const { pool, link, cancel, abort, resume, onCheckpoint, elapsed = 0 } = options;
  const { job, method, layout } = scanned;
  const node = link?.node ?? 0;
  const cancelled = sharedArray(Int32Array, 1);
  const onCancel = () => Atomics.store(cancelled, 0, 1);
  cancel?.addEventListener('abort', onCancel);
  if (cancel?.aborted) onCancel();
  let log: NodeLog | undefined;
  const onNews = (news: RankNews) => {
    if ('checkpoint' in news) {
      log?.checkpointed(news.checkpoint.iterations, news.seconds);
      return onCheckpoint?.(news.checkpoint);
    }
    log?.add(news.samples, news.goal);
    if (news.progress) options.onProgress?.(news.progress);
  };

  try {
    if (!layout.inCaller) pool.warm(plan.threads[node]);
    const [started, before] = [now(), process.memoryUsage.rss()];
    const prepare = await scanned.load(plan.shards[node], abort);
    tidyUp(before);
    const read = now();
    const input = prepare();
    options.onLoaded?.();
    // Solving begins once every node has its shard, and includes the longest of their conversions.
    const converting = await largestAmongNodes(link, now() - read);
    const loaded = now() - converting;
    const { onActivity, onHistory } = options;
    const limits = { maxIterations: job.maxIter, timeLimit: job.timeLimit };
    log = new NodeLog({ node, threads: plan.threads, elapsed, limits, onActivity, onHistory });
    const task: RankTask = {
      input,
      dials: log.dials,
      backend: plan.backend,
      tolerance: job.tol ?? method.tolerance,
      maxIterations: job.maxIter,
      deadline: loaded + 1000 * ((job.timeLimit ?? Infinity) - elapsed),
      cancelled,
      resume: resume?.method === method.id ? resume : undefined,
      checkpoints: !onCheckpoint ? 'none' : options.finalCheckpoint ? 'final' : 'running',
    };
    const { results, bytesSent } = layout.inCaller
      ? { results: [await runRank(new SoloCommunicator(), task, onNews)], bytesSent: 0 }
      : await pool.run(task, { threads: plan.threads, link, onNews, signal: abort });
    log.report();
    if (!results[0]) return undefined;

    const { status, iterations, objective, certificate, rounds, shape, complex, details } =
      results[0];
    const { notes = [], pictures } = results[0];
    const x = expand(results[0].x);
    const imageShape = imageShapeOf(job);
    const load = scanned.scanSeconds + (loaded - started) / 1000;
    const solve = (now() - loaded) / 1000 + elapsed;
    return {
      version: 1,
      kind: job.kind,
      status,
      method: method.id,
      iterations,
      objective,
      certificate,
      seconds: { load, solve, total: load + solve },
      ranks: plan.threads.reduce((sum, count) => sum + count, 0),
      nodes: plan.threads.length,
      partition: plan.partition,
      partitionReason: plan.reason,
      backend: plan.backend,
      rounds,
      bytesSent,
      recoveries: 0,
      notes: [...scanned.notes, ...notes],
      shape,
      complex,
      ...(imageShape && { imageShape }),
      ...details,
      ...scanned.details,
      x,
      ...(pictures && { pictures }),
      history: log.history,
    };
  } catch (thrown) {
    const error = ProxfleetError.from(thrown);
    link?.fail(error);
    throw error;
  } finally {
    log?.close();
    cancel?.removeEventListener('abort', onCancel);
  }
}

/** Frees what a large load left behind, unless a caller's own large heap would make that slow. */
function tidyUp(rssBefore: number): void {
  const { rss, heapUsed } = process.memoryUsage();
  if (rss - rssBefore > 50e6 && heapUsed < 100e6) collectGarbage();
}
