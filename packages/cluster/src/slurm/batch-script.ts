import { logPattern } from './log-file.js';
import { directive, shellWord } from './quoting.js';
import { warningSeconds } from './time-limit.js';

/** What to ask of Slurm, and what to run there. */
export interface BatchJob {
  /** A `proxfleet` command that runs a job with a checkpoint folder. The transport's flags are added. */
  command: string[];
  name: string;
  /** Slurm tasks, each of which is one node of the solve. */
  nodes: number;
  /** Machines to spread them over. Default: one for each. */
  hosts?: number;
  transport: 'websocket' | 'mpi';
  /** For `srun --mpi`. Default: the site's. */
  mpiType?: string;
  /** Cores for each node. */
  threads?: number;
  /** Bytes for each node. */
  memory?: number;
  partition?: string;
  /** As sbatch writes it. */
  time?: string;
  account?: string;
  /** More options for sbatch, each as `--name` or `--name=value`. They override the rest. */
  options?: string[];
  /** How often the job may put itself back in the queue. Default 10. */
  maxRequeues?: number;
}

/** The text of a batch script. It runs the job, and requeues it when Slurm cuts it short. */
export function batchScript(job: BatchJob): string {
  const { maxRequeues = 10 } = job;
  // Signals for srun itself would kill its tasks, so they go to the tasks by way of Slurm.
  const stop = job.transport === 'mpi' ? 'scancel --signal=TERM "$SLURM_JOB_ID"' : 'kill "$run"';
  return `#!/bin/bash
${sbatchOptions(job).map(directive).join('\n')}

# srun does not inherit this from sbatch.
if [[ -n $SLURM_CPUS_PER_TASK ]]; then export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK; fi

${commandLine(job)} &
run=$!

# USR1 warns of the time limit: have the solve save its state and stop. TERM reaches it directly.
warned=
trap 'warned=yes; ${stop}' USR1
trap : TERM
# A signal ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
code=$?
if ((code == 0 || code == 2)); then exit "$code"; fi

# A job that was cancelled, or that Slurm has requeued itself, is no longer RUNNING.
read -r state preempted < <(squeue --noheader --jobs="$SLURM_JOB_ID" --Format=State,PreemptTime)
if [[ $state == RUNNING && ($warned || $preempted == [0-9]*) ]]; then
  if ((\${SLURM_RESTART_COUNT:-0} < ${maxRequeues})); then
    echo "Requeueing job $SLURM_JOB_ID, to resume from its checkpoint." >&2
    scontrol requeue "$SLURM_JOB_ID"
  else
    echo "No requeues are left. Launch the job again to resume from its checkpoint." >&2
  fi
fi
exit "$code"
`;
}

function sbatchOptions(job: BatchJob): string[] {
  const { nodes, hosts = nodes, memory, options = [] } = job;
  const perHost = Math.ceil(nodes / hosts);
  const values = {
    'job-name': job.name,
    nodes: hosts,
    ntasks: nodes,
    'cpus-per-task': job.threads,
    mem: memory && `${Math.ceil((perHost * memory) / 2 ** 20)}M`,
    partition: job.partition,
    time: job.time,
    account: job.account,
    output: logPattern(),
    'open-mode': 'append',
    signal: `B:USR1@${warningSeconds(job.time)}`,
  };
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return [...given.map(([name, value]) => `--${name}=${value}`), '--requeue', ...options];
}

function commandLine({ command, transport, mpiType, nodes }: BatchJob): string {
  const type = mpiType === undefined ? [] : [`--mpi=${mpiType}`];
  // If a task dies, the rest must go too. Killing them at once would hide the exit code that they share.
  const ending = ['--kill-on-bad-exit=0', '--wait=10'];
  const words =
    transport === 'mpi'
      ? ['srun', ...ending, ...type, ...command, '--mpi']
      : [...command, `--nodes=${nodes}`, '--srun'];
  return words.map(shellWord).join(' ');
}
