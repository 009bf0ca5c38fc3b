import { once } from 'node:events';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import type { MpiProcess } from '@proxfleet/cluster/internal';
import type { Job } from '@proxfleet/jobs/internal';
import { printable } from '../output/terminal.js';
import type { RunFlags } from '../run-flags.js';
import { loadCluster, shutdownSignal } from './access.js';
import type { Solver } from './placement.js';

export function invitation(address: string): string {
  return `Dashboard: ${address}`;
}

/** Where a run inside a Slurm job keeps its dashboard's address. */
export function addressFile(out: string): string {
  return resolve(out, 'dashboard.url');
}

/** Others can often read a batch job's log, and the address lets whoever has it see and cancel the job. */
async function inviteThroughFile(address: string, out: string): Promise<void> {
  const file = addressFile(out);
  await mkdir(out, { recursive: true });
  await rm(file, { force: true });
  await writeFile(file, `${address}\n`, { mode: 0o600, flag: 'wx' });
  const { port } = new URL(address);
  const tunnel = `ssh -N -J LOGIN_NODE -L ${port}:127.0.0.1:${port} ${hostname()}`;
  console.error(`Dashboard: on your own machine, run \`${tunnel}\`,`);
  console.error(`           then open the address in ${printable(file)}`);
}

/** Serves the dashboard while `run` solves the job. `run` says whether the user interrupted it. */
export async function withDashboard(
  job: Job,
  { dashboardPort, nodes = 1, srun, out }: RunFlags,
  mpi: MpiProcess | undefined,
  run: (solver: Solver) => Promise<boolean>,
): Promise<void> {
  const { startDashboard } = await loadCluster();
  const dashboard = await startDashboard(job, dashboardPort);
  const isLogged = process.env.SLURM_JOB_ID !== undefined && !process.stderr.isTTY;
  try {
    if (isLogged) await inviteThroughFile(dashboard.address, out);
    else console.error(invitation(dashboard.address));
    const interrupted = await run((_, options) =>
      dashboard.solve({ ...options, nodes, srun, mpi }),
    );
    // A person may not have opened the page yet, but a script must not be kept waiting.
    if (interrupted || !process.stdout.isTTY || !process.stderr.isTTY) return;
    const shutdown = once(shutdownSignal(), 'abort');
    console.error('The dashboard is still open. Press Ctrl-C to quit.');
    await shutdown;
  } finally {
    await dashboard.close();
    if (isLogged) await rm(addressFile(out), { force: true });
  }
}
