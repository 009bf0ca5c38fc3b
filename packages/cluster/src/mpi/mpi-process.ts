import { setTimeout as sleep } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';
import {
  parseJob,
  solveInTeam,
  type JobInput,
  type Result,
  type SolveOptions,
} from '@proxfleet/jobs/internal';
import type { NodeView } from '../dashboard/updates.js';
import { checkReadable } from '../files/content-hash.js';
import { portableJob } from '../portable-job.js';
import { watchVitals } from '../worker/vitals.js';
import { Binding } from './binding.js';
import { MpiLink } from './mpi-link.js';
import { MpiTeam, type Notice } from './mpi-team.js';

/** How long the first process gets to print an error, before all are killed. */
const LAST_WORD_MILLISECONDS = 2000;

/** This process's part in a launch by `mpirun` or `srun`. */
export interface MpiProcess {
  readonly isFirst: boolean;
  /** Solves a job, once, as the first process. */
  lead: (input: JobInput, options?: SolveOptions) => Promise<Result>;
  /** What each other process calls meanwhile, with the same job. Its `signal` cancels the solve too. */
  follow(input: JobInput, options?: Pick<SolveOptions, 'threads' | 'signal'>): Promise<void>;
  /** On the first process, all of them, once the solve has begun. */
  nodes(): NodeView[];
  /** Ends the others' solves with an error that this process met outside its own. */
  fail(error: unknown): void;
  /** Waits for all processes, and leaves MPI. Gives each of them the first one's `exitCode`. */
  close(exitCode?: number): Promise<number>;
}

/** Starts MPI, which a process can do only once. Call it on the main thread, and `close` it at the end. */
export function joinMpi(): MpiProcess {
  const mpi = new Binding();
  const link = new MpiLink<Notice>(mpi);
  const fail = (thrown: unknown) => link.fail(ProxfleetError.from(thrown));
  let team: MpiTeam | undefined;

  async function solve(input: JobInput, options: SolveOptions): Promise<Result | undefined> {
    const { job, paths } = portableJob(parseJob(input));
    const own = (team = new MpiTeam(link, paths));
    await checkReadable(paths);
    link.failure.throwIfAborted();
    const { signal, onHistory } = options;
    const cancel = () => own.tell({ cancel: true });
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    const stopVitals = watchVitals((vitals) => own.tell({ vitals }));
    try {
      const result = await solveInTeam(job, own, {
        ...options,
        signal: own.canceller.signal,
        onHistory: onHistory && ((history) => onHistory(own.complete(history))),
      });
      await own.adjourn();
      return result && { ...result, history: result.history && own.complete(result.history) };
    } finally {
      own.pulse.stop();
      stopVitals();
      signal?.removeEventListener('abort', cancel);
    }
  }

  function spread(thrown: unknown): never {
    fail(thrown);
    // What was thrown here may only be the echo of another process's failure.
    throw link.failure.reason;
  }

  async function abandon(lost: number): Promise<number> {
    await sleep(LAST_WORD_MILLISECONDS);
    link.abandon();
    process.once('exit', () => mpi.abort(1));
    // With the first process gone, it falls to this one to say so.
    if (lost === 0) throw link.failure.reason;
    return 1;
  }

  return {
    isFirst: link.node === 0,
    lead: async (input, options = {}) => (await solve(input, options).catch(spread)) as Result,
    follow: async (input, options = {}) => void (await solve(input, options).catch(spread)),
    nodes: () => team?.views ?? [],
    fail,
    async close(exitCode) {
      if (team?.pulse.lost !== undefined) return abandon(team.pulse.lost);
      const agreed = await link.close(exitCode);
      mpi.finalize();
      return agreed;
    },
  };
}
