import type { NodesOptions } from '@proxfleet/cluster';
import { ProxfleetError } from '@proxfleet/core';
import type { Job, Result } from '@proxfleet/jobs/internal';
import { ProgressDisplay } from '../output/progress.js';
import type { RunFlags } from '../run-flags.js';
import { loadCluster, withClient } from './access.js';
import { invitation } from './dashboard.js';

export type Solver = (job: Job, options: Omit<NodesOptions, 'nodes'>) => Promise<Result>;

/** What stands in for `solve` when the flags ask for nodes. */
export function solverOnNodes(flags: RunFlags): Solver | undefined {
  const { coordinator, nodes = 1, srun } = flags;
  if (coordinator !== undefined) return (job, options) => solveOnCluster(job, options, flags);
  if (nodes === 1 && !srun) return undefined;
  return async (job, options) =>
    (await loadCluster()).solveOnNodes(job, { ...options, nodes, srun });
}

async function solveOnCluster(
  job: Job,
  options: Parameters<Solver>[1],
  flags: RunFlags,
): Promise<Result> {
  const { signal, threads, onNote, onProgress } = options;
  const { narrator } = await loadCluster();
  return withClient(flags, onNote, async (client) => {
    const { id } = await client
      .submit(job, { nodes: flags.nodes, threads, signal })
      .catch((thrown) => {
        if (signal?.aborted) throw new ProxfleetError('aborted', 'Cancelled while submitting.');
        throw thrown;
      });
    onNote?.(`Submitted job ${id}.`);
    if (flags.dashboard) onNote?.(invitation(client.dashboardOf(id)));
    const result = await client.result(id, {
      onStatus: narrator(options),
      onProgress,
      cancel: signal,
    });
    result.seconds.total = Math.max(result.seconds.total, process.uptime());
    return result;
  });
}

/** Prints just the ID on standard output, for a script to keep. */
export async function detach(job: Job, flags: RunFlags): Promise<void> {
  const { nodes, threads, json } = flags;
  const display = new ProgressDisplay();
  const status = await withClient(
    flags,
    (line) => display.note(line),
    async (client) => {
      const submitted = await client.submit(job, { nodes, threads });
      if (flags.dashboard) display.note(invitation(client.dashboardOf(submitted.id)));
      return submitted;
    },
  );
  display.note(`Submitted. \`proxfleet result ${status.id}\` waits for the result and writes it.`);
  console.log(json ? JSON.stringify(status, null, 2) : status.id);
}
