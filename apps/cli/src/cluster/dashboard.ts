import { once } from 'node:events';
import type { Job } from '@proxfleet/jobs';
import type { RunFlags } from '../run-flags.js';
import { loadCluster, shutdownSignal } from './access.js';
import type { Solver } from './placement.js';

export function invitation(address: string): string {
  return `Dashboard: ${address}`;
}

/** Serves the dashboard while `run` solves the job. `run` says whether the user interrupted it. */
export async function withDashboard(
  job: Job,
  { dashboardPort, nodes = 1 }: RunFlags,
  run: (solver: Solver) => Promise<boolean>,
): Promise<void> {
  const { startDashboard } = await loadCluster();
  const dashboard = await startDashboard(job, dashboardPort);
  try {
    console.error(invitation(dashboard.address));
    const interrupted = await run((_, options) => dashboard.solve({ ...options, nodes }));
    // A person may not have opened the page yet, but a script must not be kept waiting.
    if (interrupted || !process.stdout.isTTY || !process.stderr.isTTY) return;
    const shutdown = once(shutdownSignal(), 'abort');
    console.error('The dashboard is still open. Press Ctrl-C to quit.');
    await shutdown;
  } finally {
    await dashboard.close();
  }
}
