import { formatBytes, ProxfleetError } from '@proxfleet/core/internal';
import { allowedCores } from './machine.js';
import { planJob, type Plan } from './plan.js';
import type { Result } from './results/result.js';
import { CheckpointFolder } from './run/checkpoint-folder.js';
import type { History } from './run/history/history.js';
import { createPool } from './run/job-pool.js';
import type { Progress } from './run/rank-run.js';
import { runNode } from './run/run-node.js';
import { alone, type Muster, type Team } from './run/team.js';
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
  const result = await solveInTeam(input, alone, options);
  if (!result) throw new ProxfleetError('internal', 'The only node gave no result.');
  return result;
}

/** Solves a job as one node of a team. Node 0 keeps the checkpoints, and gets the result. */
export async function solveInTeam(
  input: JobInput,
  team: Team,
  options: SolveOptions,
): Promise<Result | undefined> {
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
  team.failure?.addEventListener('abort', () => loading.abort(team.failure?.reason));

  let store: CheckpointFolder | undefined;
  try {
    pool.warm(Math.min(threads ?? 1, allowedCores()));
    const scanned = await scanJob(job, { signal: loading.signal });
    for (const line of scanned.notes) onNote(line);
    const muster = await team.muster(job, threads, loading.signal);
    const { plan, resume, isSaved } = await team.decide(async () => {
      const plan = await planJob(scanned, muster);
      checkMemory(plan, muster);
      options.onPlan?.(plan);
      if (options.checkpoint !== undefined)
        store = await CheckpointFolder.open(options.checkpoint, job, onNote);
      return { plan, resume: await store?.read(), isSaved: store !== undefined };
    });
    if (resume) onNote(`Resuming from the checkpoint at iteration ${resume.iterations}.`);

    const result = await runNode(
      { ...scanned, load: (runs) => scanned.load(runs, loading.signal) },
      plan,
      {
        pool,
        link: team.link,
        abort: team.failure,
        cancel: signal,
        resume,
        onProgress: options.onProgress,
        onHistory: options.onHistory,
        onLoaded: () => team.onLoaded?.(),
        onActivity: (activity) => team.onActivity?.(activity),
        onCheckpoint: isSaved ? (checkpoint) => store?.write(checkpoint) : undefined,
        finalCheckpoint: true,
      },
    );
    if (result) result.seconds.total = (performance.now() - started) / 1000;
    return result;
  } finally {
    signal?.removeEventListener('abort', onCancel);
    clearTimeout(timer);
    // The threads are idle by now, and can end while the caller uses the result.
    pool.close().catch(() => {});
    await store?.flush();
  }
}

function checkMemory(plan: Plan, { nodes }: Muster): void {
  nodes.forEach(({ name, memory }, node) => {
    if (plan.memory[node] <= memory) return;
    const sizes = `about ${formatBytes(plan.memory[node])} of memory, and ${name} has ${formatBytes(memory)}`;
    throw new ProxfleetError('input', `The job needs ${sizes}.`);
  });
}
