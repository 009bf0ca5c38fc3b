import {
  checkWritableFolder,
  resultJson,
  solve,
  writeResult,
  type Job,
  type Plan,
  type Result,
} from '@proxfleet/jobs/internal';
import { withDashboard } from './cluster/dashboard.js';
import { checkPlacement } from './cluster/flags.js';
import { followFirst, mpiProcess } from './cluster/mpi.js';
import { detach, solverOnNodes, type Solver } from './cluster/placement.js';
import { ExitCode } from './exit-code.js';
import { ProgressDisplay } from './output/progress.js';
import { describePlan, summarise } from './output/summary.js';
import type { RunFlags } from './run-flags.js';

/** The one path of every command that runs a job: progress, Ctrl-C, files, summary and exit code. */
export async function runJob(job: Job, flags: RunFlags): Promise<void> {
  checkPlacement(flags);
  if (flags.detach) return detach(job, flags);
  const mpi = flags.mpi ? await mpiProcess() : undefined;
  if (mpi && !mpi.isFirst) return followFirst(mpi, job, flags);
  await checkWritableFolder(flags.out);
  if (flags.dashboard && flags.coordinator === undefined) {
    return withDashboard(job, flags, mpi, (solver) => runWith(solver, job, flags));
  }
  await runWith(mpi?.lead ?? solverOnNodes(flags) ?? solve, job, flags);
}

/** Says whether the user interrupted it. */
async function runWith(solver: Solver, job: Job, flags: RunFlags): Promise<boolean> {
  const display = new ProgressDisplay();
  const interrupt = new AbortController();
  let firstSignal = 0;
  const onSignal = () => {
    // npm passes on a Ctrl-C that the terminal has already delivered, so an echo is not a second one.
    if (interrupt.signal.aborted && performance.now() - firstSignal > 500)
      process.exit(ExitCode.failure);
    if (interrupt.signal.aborted) return;
    firstSignal = performance.now();
    display.note(
      'Stopping, and keeping the best point so far. Press Ctrl-C again to quit at once.',
    );
    interrupt.abort();
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);

  let result: Result;
  try {
    result = await solver(job, {
      threads: flags.threads,
      checkpoint: flags.checkpoint,
      signal: interrupt.signal,
      onNote: (line) => display.note(line),
      onPlan: (plan: Omit<Plan, 'shards'>) =>
        describePlan(plan).forEach((line) => display.note(line)),
      onProgress: (progress) => display.show(progress),
    });
  } finally {
    display.clear();
  }
  await deliver(result, flags);
  // The echo of a Ctrl-C may still be on its way.
  if (interrupt.signal.aborted) return true;
  process.off('SIGINT', onSignal).off('SIGTERM', onSignal);
  return false;
}

/** Writes a result's files, prints it, and sets the exit code. */
export async function deliver(
  result: Result,
  { out, json }: Pick<RunFlags, 'out' | 'json'>,
): Promise<void> {
  const files = await writeResult(out, result);
  process.stdout.write(json ? resultJson(result) : summarise(result, out, files));
  const done = result.status === 'converged' || result.status === 'completed';
  process.exitCode = done ? ExitCode.success : ExitCode.notConverged;
}
