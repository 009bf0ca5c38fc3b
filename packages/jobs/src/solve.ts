import { formatBytes, ProxfleetError } from '@proxfleet/core';
import { allowedCores, allowedMemory } from './machine.js';
import { planJob, type Plan } from './plan.js';
import type { Result } from './results/result.js';
import { CheckpointFolder } from './run/checkpoint-folder.js';
import type { History } from './run/history/history.js';
import type { Progress } from './run/rank-run.js';
import { createPool, runNode } from './run/run-node.js';
import { scanJob } from './scan-job.js';
import { parseJob, type JobInput } from './schema/job.js';

export interface SolveOptions {
  /** Ranks. Default: from the cores allowed and the size of the problem. */
  threads?: number;
  /** Ends the solve with the status `cancelled` and its best point. A long load ends in an error instead. */
  signal?: AbortSignal;
  /** Called some ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called about twice a second with the curves so far, and the time that each rank has used. */
  onHistory?: (history: History) => void;
  /** Called with each line on what was read, assumed or resumed. */
  onNote?: (line: string) => void;
  /** Called once the method and the partition are chosen. */
  onPlan?: (plan: Plan) => void;
  /** A folder to save the state in from time to time, and to resume the same job from. */
  checkpoint?: string;
}

/** How long loading may go on after a cancellation, for the sake of ending with a result. */
const LOAD_GRACE_MILLISECONDS = 1500;

/** Solves a job on this machine. Relative paths start at the current folder. */
export async function solve(input: JobInput, options: SolveOptions = {}): Promise<Result> {
  const { threads, signal, onNote = () => {} } = options;
  const started = performance.now();
  const job = parseJob(input);
  const pool = createPool();
  const loading = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const onCancel = () => {
    const error = new ProxfleetError('aborted', 'Cancelled while loading; there is no result.');
    timer = setTimeout(() => loading.abort(error), LOAD_GRACE_MILLISECONDS);
  };
  signal?.addEventListener('abort', onCancel);
  if (signal?.aborted) onCancel();

  let store: CheckpointFolder | undefined;
  try {
    pool.warm(1);
    const scanned = await scanJob(job, { signal: loading.signal });
    for (const line of scanned.notes) onNote(line);
    const plan = await planJob(scanned, {
      nodes: [{ threads: threads ?? allowedCores(), exact: threads !== undefined }],
    });
    if (plan.memory[0] > allowedMemory()) {
      const sizes = `about ${formatBytes(plan.memory[0])} of memory, and this machine has ${formatBytes(allowedMemory())}`;
      throw new ProxfleetError('input', `The job needs ${sizes}.`);
    }
    options.onPlan?.(plan);
    if (options.checkpoint !== undefined)
      store = await CheckpointFolder.open(options.checkpoint, job, onNote);
    const resume = await store?.read();
    if (resume) onNote(`Resuming from the checkpoint at iteration ${resume.iterations}.`);

    const result = await runNode(
      { ...scanned, load: (runs) => scanned.load(runs, loading.signal) },
      plan,
      {
        pool,
        cancel: signal,
        resume,
        onProgress: options.onProgress,
        onHistory: options.onHistory,
        onCheckpoint: store?.write.bind(store),
        finalCheckpoint: true,
      },
    );
    if (!result) throw new ProxfleetError('internal', 'The only node gave no result.');
    result.seconds.total = (performance.now() - started) / 1000;
    return result;
  } finally {
    signal?.removeEventListener('abort', onCancel);
    clearTimeout(timer);
    await Promise.all([store?.flush(), pool.close()]);
  }
}
