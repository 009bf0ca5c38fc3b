import type { Communicator } from '@proxfleet/collectives/internal';
import { useBackend, type Backend } from '@proxfleet/kernels/internal';
import {
  drive,
  Verdict,
  type Assessment,
  type Certificate,
  type Outcome,
  type State,
} from '@proxfleet/solvers/internal';
import type { Answer } from '../kind.js';
import { beginRank, type RankInput } from './begin-rank.js';
import type { Checkpoint } from './checkpoint.js';
import type { Goal, Sample } from './history/history.js';
import { Sampler } from './history/sampler.js';
import { now, Stopwatch } from './history/stopwatch.js';
import { TimedCommunicator } from './history/timed-communicator.js';

export interface RankTask {
  input: RankInput;
  backend: Backend;
  tolerance: number;
  maxIterations?: number;
  /** When the time limit ends, in milliseconds on `now`'s clock. */
  deadline: number;
  /** Its one word turns nonzero to ask for a graceful end. */
  cancelled: Int32Array;
  resume?: Checkpoint;
  /** Whether to send checkpoints as the solve goes, and one of a converged point as well. */
  checkpoints: 'none' | 'running' | 'final';
  /** Those of the node's stopwatches. */
  dials: Float64Array;
}

export interface Progress {
  iterations: number;
  objective: number;
  certificate: Certificate;
  /** Present while an outer loop, such as a path, is on one of its subproblems. */
  stage?: Assessment['stage'];
  /** Since this run's solving began. */
  seconds: number;
}

export type RankNews =
  | { progress?: Progress; samples: Sample[]; goal?: Goal }
  | { checkpoint: Checkpoint; seconds: number };

/** Rank 0's report; the other ranks give nothing. */
export type RankResult = (Omit<Outcome, 'x'> & Answer & { rounds: number }) | undefined;

const PROGRESS_MILLISECONDS = 100;
const FIRST_CHECKPOINT_MILLISECONDS = 1000;
/** A checkpoint is followed by this many times its cost in solving. Half the budget is left for storing it. */
const CHECKPOINT_SPACING = 40;

/** What one rank does with a job. */
export async function runRank(
  comm: Communicator,
  task: RankTask,
  tell: (news: RankNews) => void,
): Promise<RankResult> {
  const watch = new Stopwatch(task.dials, comm.node.rank);
  watch.start();
  // A rank that is alone waits for nobody.
  const timed = comm.size > 1 ? new TimedCommunicator(comm, watch) : comm;
  const result = await solveOnRank(timed, task, tell);
  watch.stop();
  return result;
}

async function solveOnRank(
  comm: Communicator,
  task: RankTask,
  tell: (news: RankNews) => void,
): Promise<RankResult> {
  const { tolerance, maxIterations, resume } = task;
  const started = now();
  let nextProgress = started;
  let nextCheckpoint =
    task.checkpoints === 'none' ? Infinity : started + FIRST_CHECKPOINT_MILLISECONDS;
  useBackend(task.backend);
  comm.judge = () => {
    if (Atomics.load(task.cancelled, 0)) return Verdict.cancel;
    const time = now();
    if (time >= task.deadline) return Verdict.timeUp;
    return time >= nextCheckpoint ? Verdict.checkpoint : Verdict.proceed;
  };

  const run = await beginRank(comm, task.input, { tolerance, saved: resume?.state });
  const sampler = new Sampler(run.iteration.meritOnly);
  let latest: Assessment | undefined;

  function onAssessment(assessment: Assessment, iterations: number): void {
    if (comm.rank > 0) return;
    const time = now();
    const seconds = (time - started) / 1000;
    sampler.offer((latest = assessment), iterations, seconds);
    if (time < nextProgress) return;
    nextProgress = time + PROGRESS_MILLISECONDS;
    const { objective, certificate, stage } = assessment;
    tell({
      progress: {
        iterations,
        objective,
        certificate: { ...certificate, tolerance },
        stage,
        seconds,
      },
      samples: sampler.take(),
      goal: goalOf(assessment, tolerance),
    });
  }

  function onCheckpoint(save: () => State, iterations: number): void {
    if (task.checkpoints === 'none') return;
    const before = now();
    const state = save();
    if (comm.rank === 0) {
      const checkpoint = { version: 1, method: task.input.method, iterations, state } as const;
      tell({ checkpoint, seconds: (before - started) / 1000 });
    }
    nextCheckpoint =
      now() + Math.max(FIRST_CHECKPOINT_MILLISECONDS, CHECKPOINT_SPACING * (now() - before));
  }

  const iterations = resume?.iterations;
  const { x, ...outcome } = drive(run.iteration, comm, {
    tolerance,
    maxIterations,
    iterations,
    onAssessment,
    onCheckpoint,
  });
  if (latest) tell({ samples: sampler.take(), goal: goalOf(latest, tolerance) });
  if (task.checkpoints === 'final' && outcome.status === 'converged') {
    onCheckpoint(() => run.iteration.save(), outcome.iterations);
  }
  const answer = run.conclude(x);
  return comm.rank === 0 ? { ...outcome, ...answer, rounds: comm.rounds } : undefined;
}

function goalOf({ certificate, completed, stage }: Assessment, tolerance: number): Goal {
  const scheduled = completed !== undefined;
  return { certificate: certificate.kind, tolerance: scheduled ? null : tolerance, stage };
}
