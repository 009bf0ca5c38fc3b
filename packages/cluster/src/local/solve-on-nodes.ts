import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  CheckpointFolder,
  decodeCheckpoint,
  encodeCheckpoint,
  parseJob,
  type Job,
  type JobInput,
  type Result,
  type SolveOptions,
} from '@proxfleet/jobs/internal';
import { ClusterClient } from '../client/client.js';
import { narrator, type Listeners } from '../client/narrator.js';
import { startObserved, type Observer } from '../coordinator/coordinator.js';
import type { Source } from '../dashboard/source.js';
import { checkReadable } from '../files/content-hash.js';
import { portableJob } from '../portable-job.js';
import { allocationAddress, SrunTasks } from '../slurm/srun-tasks.js';
import { isOver, type JobStatus } from '../wire/status.js';
import { newSecret } from '../wire/token.js';
import { NodeProcesses } from './node-processes.js';

export interface NodesOptions extends Omit<SolveOptions, keyof Listeners | 'onHistory'>, Listeners {
  /** How many processes to start. `threads` is then the ranks in each. */
  nodes: number;
  /** Start them with srun, across the Slurm allocation that this process is in. */
  srun?: boolean;
}

/**
 * Solves a job on several processes of this machine: a whole cluster on loopback, with its
 * coordinator in this process, that lasts for the one job.
 */
export function solveOnNodes(input: JobInput, options: NodesOptions): Promise<Result> {
  return solveOnWatchedNodes(input, options, () => {});
}

/** `onStart` gets a view of the cluster, before the job is in it. */
export async function solveOnWatchedNodes(
  input: JobInput,
  options: NodesOptions,
  onStart: (source: Source) => void,
): Promise<Result> {
  const { nodes, threads, srun, onProgress, onNote = () => {} } = options;
  const started = performance.now();
  const { job, paths } = portableJob(parseJob(input));
  await checkReadable(paths);
  const host = srun ? await allocationAddress() : undefined;
  const warning = new AbortController();
  const signal = AbortSignal.any([warning.signal, ...(options.signal ? [options.signal] : [])]);

  const undo: (() => unknown)[] = [];
  try {
    const mirror =
      options.checkpoint === undefined
        ? undefined
        : await mirrorIn(options.checkpoint, job, onNote);
    undo.push(() => mirror?.store.flush());
    const state = mkdtempSync(join(tmpdir(), 'proxfleet-nodes-'));
    undo.push(() => rmSync(state, { recursive: true, force: true }));
    const token = newSecret();
    const settings = { state, token, host, port: 0, logLevel: 'silent' } as const;
    const coordinator = await startObserved(settings, mirror?.observe);
    undo.push(() => coordinator.close());
    onStart(coordinator.source);
    const access = { url: coordinator.url, token };
    const common = { ...access, finalCheckpoint: !!mirror };
    const processes = srun
      ? new SrunTasks(nodes, common, () => warning.abort())
      : new NodeProcesses(nodes, common, state);
    undo.push(() => processes.close());
    const client = await ClusterClient.connect(access);
    undo.push(() => client.close());

    const { id } = await client.submit(job, { nodes, threads, filesOnWorkers: true });
    const tell = narrator(options);
    // That the job waits for nodes that are starting is no news.
    const onStatus = (status: JobStatus) => tell({ ...status, detail: undefined });
    const waiting = { onStatus, onProgress, cancel: signal, signal: processes.failure };
    const result = await client.result(id, waiting);
    result.seconds.total = (performance.now() - started) / 1000;
    return result;
  } finally {
    for (const step of undo.reverse()) await step();
  }
}

/** Starts the coordinator's one job from the checkpoint in `folder`, and copies later ones there. */
async function mirrorIn(folder: string, job: Job, onNote: (line: string) => void) {
  const store = await CheckpointFolder.open(folder, job, onNote);
  let resume = await store.read();
  if (resume) onNote(`Resuming from the checkpoint at iteration ${resume.iterations}.`);
  let copied = 0;
  const observe: Observer = (event, state) => {
    if (event.type !== 'job' || isOver(event.status)) return;
    const { id, checkpoints } = event.status;
    const path = state.pathOf(id, 'checkpoint');
    if (resume) writeFileSync(path, encodeCheckpoint(resume));
    if (checkpoints > copied) store.write(decodeCheckpoint(readFileSync(path)));
    [resume, copied] = [undefined, checkpoints];
  };
  return { store, observe };
}
