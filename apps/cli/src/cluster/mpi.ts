import type { MpiProcess } from '@proxfleet/cluster/internal';
import type { ProxfleetError } from '@proxfleet/core';
import type { Job } from '@proxfleet/jobs/internal';
import type { RunFlags } from '../run-flags.js';
import { loadCluster } from './access.js';

let joining: Promise<MpiProcess> | undefined;
let hasLeft = false;

/** Known before the flags are parsed, since that may fail too. `launch` only passes the flag on. */
export function wantsMpi(): boolean {
  const [command, ...rest] = process.argv.slice(2);
  return command !== 'launch' && rest.includes('--mpi');
}

/** Joins the launch, on first use. */
export function mpiProcess(): Promise<MpiProcess> {
  return (joining ??= loadCluster().then(({ joinMpi }) => joinMpi()));
}

/** All that a process other than the first does: it prints nothing and writes nothing. */
export function followFirst(mpi: MpiProcess, job: Job, { threads }: RunFlags): Promise<void> {
  const interrupt = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => interrupt.abort());
  return mpi.follow(job, { threads, signal: interrupt.signal });
}

/** Ends the other processes of the launch, if there is one. Says whether this one is to print the error. */
export async function shareFailure(error: ProxfleetError): Promise<boolean> {
  if (!wantsMpi() || hasLeft) return true;
  const mpi = await mpiProcess().catch(() => undefined);
  mpi?.fail(error);
  return mpi?.isFirst ?? true;
}

/** A launcher may kill all processes once one has exited, so none does until the first has had its say. */
export async function leaveMpi(): Promise<void> {
  const mpi = await joining?.catch(() => undefined);
  hasLeft = true;
  if (mpi) process.exitCode = await mpi.close(Number(process.exitCode ?? 0));
}
