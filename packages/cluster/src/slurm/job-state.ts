import { ProxfleetError } from '@proxfleet/core';
import { askSlurm } from './ask-slurm.js';

export interface JobState {
  /** As Slurm names it. */
  state: string;
  /** The script's own, once it has ended and unless Slurm or a signal ended it. */
  exitCode?: number;
  log: string;
}

/** Undefined while the controller is away, which a job outlives. */
export async function describeJob(id: string): Promise<JobState | undefined> {
  const { ok, stdout, stderr } = await askSlurm('scontrol', ['show', 'job', id]);
  if (/Invalid job id/i.test(stderr)) {
    throw new ProxfleetError(
      'environment',
      `Slurm no longer knows job ${id}. See \`sacct -j ${id}\`.`,
    );
  }
  const state = /^ +JobState=(\w+)/m.exec(stdout)?.[1];
  if (!ok || state === undefined) return undefined;
  const code = /^ +Requeue=.* ExitCode=(\d+):0$/m.exec(stdout)?.[1];
  const exited = code !== undefined && (state === 'COMPLETED' || state === 'FAILED');
  const log = /^ +StdOut=(.*)$/m.exec(stdout)?.[1] ?? '';
  return { state, exitCode: exited ? Number(code) : undefined, log };
}
