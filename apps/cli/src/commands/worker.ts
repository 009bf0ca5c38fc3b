import { MAX_THREADS } from '@proxfleet/jobs/internal';
import type { Command } from 'commander';
import { accessTo, loadCluster, shutdownSignal } from '../cluster/access.js';
import {
  addAccessFlags,
  logLevelOption,
  parseBytes,
  type AccessFlags,
  type ServiceFlags,
} from '../cluster/flags.js';
import { wholeNumber } from '../flag-values.js';

interface WorkerFlags extends AccessFlags, ServiceFlags {
  join: string;
}

export function addWorker(program: Command): void {
  const command = program
    .command('worker')
    .description("be one node of a coordinator's jobs")
    .requiredOption('--join <url>', "the coordinator's ws:// or wss:// address");
  addAccessFlags(command)
    .option(
      '--threads <n>',
      'ranks for each job (default: by the cores and the problem)',
      wholeNumber(1, MAX_THREADS),
    )
    .option('--memory <size>', 'what a job may use, such as 16GB (default: all)', parseBytes)
    .option('--data-root <dir>', 'the only tree that it reads data from (default: this folder)')
    .option('--cache <dir>', 'where it keeps staged files (default: ~/.cache/proxfleet)')
    .option(
      '--host <address>',
      'where other workers call it (default: its address towards the coordinator)',
    )
    .option('--port <n>', 'the port for that (default: any)', wholeNumber(0, 65535))
    .option('--name <name>', 'its name in lists (default: host name and process ID)')
    .addOption(logLevelOption())
    .action(async ({ join, ...flags }: WorkerFlags) => {
      const signal = shutdownSignal();
      const { runWorker } = await loadCluster();
      await runWorker({ ...flags, ...(await accessTo(join, flags)), signal });
    });
}
