import { existsSync, realpathSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import type { BatchJob, SubmittedBatch } from '@proxfleet/cluster/internal';
import { ProxfleetError } from '@proxfleet/core';
import { checkWritableFolder, jobFiles, readJobFile, type Job } from '@proxfleet/jobs/internal';
import { Option, type Command } from 'commander';
import { loadCluster, shutdownSignal } from '../cluster/access.js';
import { addressFile } from '../cluster/dashboard.js';
import { parseBytes } from '../cluster/flags.js';
import { ExitCode } from '../exit-code.js';
import { wholeNumber } from '../flag-values.js';
import { counted, printable } from '../output/terminal.js';
import { addSolvingFlags, jobWithFlags, type RunFlags } from '../run-flags.js';

interface LaunchFlags
  extends
    RunFlags,
    Pick<BatchJob, 'transport' | 'mpiType' | 'memory' | 'partition' | 'time' | 'account'> {
  nodes: number;
  name?: string;
  sbatch?: string[];
  maxRequeues?: number;
  dryRun?: boolean;
  wait?: boolean;
}

const note = (line: string) => console.error(printable(line));

export function addLaunch(program: Command): void {
  const command = program
    .command('launch')
    .description("run a job through a cluster's scheduler")
    .command('slurm')
    .description('write a batch script for a job, and submit it')
    .argument('<job>', 'a JSON or YAML job, on a file system that the nodes share')
    .optionsGroup('Slurm:')
    .option('--nodes <n>', 'tasks, each on a host of its own', wholeNumber(1, 1024), 1)
    .option('--partition <name>', "Slurm's partition")
    .option('--time <time>', "Slurm's limit for each run, such as 90 or 1-12:00:00")
    .option('--memory <size>', 'for each node, such as 16GiB', parseBytes)
    .option('--account <name>', 'the account to charge')
    .option('--name <name>', "the job's name in the queue (default: from its file)")
    .option(
      '--sbatch <option>',
      'one more for sbatch, as in --sbatch=--qos=long; may be repeated',
      (option, earlier: string[] = []) => [...earlier, option],
    )
    .addOption(
      new Option('--transport <type>', 'what joins the nodes')
        .choices(['websocket', 'mpi'])
        .default('websocket'),
    )
    .addOption(new Option('--mpi', 'the same as --transport mpi').implies({ transport: 'mpi' }))
    .addOption(
      new Option('--mpi-type <type>', "for srun --mpi (default: the site's, or else pmix)").implies(
        {
          transport: 'mpi',
        },
      ),
    )
    .option(
      '--max-requeues <n>',
      'how often it may requeue itself when Slurm stops it (default: 10)',
      wholeNumber(0, 1e6),
    )
    .option('--dry-run', 'print the script, and submit nothing')
    .option('--wait', "follow the job's log, and exit with its code");
  addSolvingFlags(command).action(launch);
}

async function launch(path: string, flags: LaunchFlags): Promise<void> {
  const job = jobWithFlags(await readJobFile(path), flags);
  const { batchScript, checkPortable, fitToSite, submitBatch } = await loadCluster();
  checkPortable(job);
  const { nodes, threads, transport, mpiType, memory, partition, time, account } = flags;
  const request: BatchJob = {
    command: solveCommand(path, flags),
    name: flags.name ?? printable(`proxfleet-${parse(path).name}`),
    ...{ nodes, threads, transport, mpiType, memory, partition, time, account },
    options: flags.sbatch,
    maxRequeues: flags.maxRequeues,
  };
  const script = batchScript(await fitToSite(request, note));
  if (flags.dryRun) return void process.stdout.write(script);

  await checkPaths(job, flags);
  const submitted = await submitBatch(script, note);
  note(`Submitted Slurm job ${submitted.id} for ${counted(nodes, 'node')}: ${submitted.script}`);
  note(`Log:       ${submitted.log}`);
  note(`Results:   ${resolve(flags.out)}`);
  note(`Dashboard: once the job runs, its log gives the ssh tunnel to open,`);
  note(`           and the address is in ${addressFile(flags.out)}`);
  if (flags.wait) return wait(submitted, flags);
  console.log(flags.json ? JSON.stringify(submitted, null, 2) : submitted.id);
}

/** Better now than after hours in the queue. Slurm even drops, unannounced, a job whose log it cannot open. */
async function checkPaths(job: Job, flags: LaunchFlags): Promise<void> {
  for (const folder of ['.', flags.out, checkpointFolder(flags)]) await checkWritableFolder(folder);
  // The job that this one waits for may be what writes the data.
  if (flags.sbatch?.some((option) => option.startsWith('--dependency='))) return;
  const missing = jobFiles(job).find((path) => !existsSync(path));
  if (missing !== undefined) throw new ProxfleetError('input', `${missing}: no such file.`);
}

function checkpointFolder({ checkpoint, out }: LaunchFlags): string {
  return resolve(checkpoint ?? join(out, 'checkpoint'));
}

/** Paths are absolute and values follow an equals sign, so that none is taken for a flag. */
function solveCommand(path: string, flags: LaunchFlags): string[] {
  const values = Object.entries({
    out: resolve(flags.out),
    checkpoint: checkpointFolder(flags),
    method: flags.method,
    tol: flags.tol,
    'max-iter': flags.maxIter,
    'time-limit': flags.timeLimit,
    threads: flags.threads,
    'dashboard-port': flags.dashboardPort,
  }).filter(([, value]) => value !== undefined);
  const options = Object.entries(flags.option ?? {}).map(
    ([key, value]) =>
      `--option=${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return [
    ...[process.execPath, realpathSync(process.argv[1]), 'solve', resolve(path)],
    ...values.map(([flag, value]) => `--${flag}=${value}`),
    ...options,
    '--dashboard',
    ...(flags.json ? ['--json'] : []),
  ];
}

async function wait(submitted: SubmittedBatch, { json, out }: LaunchFlags): Promise<void> {
  const { followBatch } = await loadCluster();
  const { id } = submitted;
  const signal = shutdownSignal();
  const { state, exitCode } = await followBatch(submitted, {
    signal,
    onLog: (bytes) => (json ? process.stderr : process.stdout).write(bytes),
    onState: (state) => note(`Slurm job ${id} is ${state.toLowerCase()}.`),
  }).catch((thrown) => {
    if (!signal.aborted) throw thrown;
    throw new ProxfleetError(
      'aborted',
      `Stopped waiting. The job goes on; \`scancel ${id}\` ends it.`,
    );
  });
  if (exitCode === ExitCode.badInput || exitCode === ExitCode.failure) {
    process.exitCode = exitCode;
  } else if (exitCode === ExitCode.success || exitCode === ExitCode.notConverged) {
    if (json) process.stdout.write(await readFile(join(out, 'result.json')));
    process.exitCode = exitCode;
  } else {
    const code = exitCode === undefined ? '' : ` with code ${exitCode}`;
    const advice = 'Launch it again to resume from its last checkpoint.';
    throw new ProxfleetError('environment', `Slurm job ${id} ended as ${state}${code}. ${advice}`);
  }
}
