import { ProxfleetError } from '@proxfleet/core';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseNumber, wholeNumber } from '../flag-values.js';

export interface AccessFlags {
  tokenFile?: string;
  tlsCa?: string;
}

/** Where a job runs. */
export interface PlacementFlags extends AccessFlags {
  nodes?: number;
  coordinator?: string;
  detach?: boolean;
  mpi?: boolean;
  srun?: boolean;
}

const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;

export interface ServiceFlags {
  host?: string;
  port?: number;
  logLevel: (typeof LOG_LEVELS)[number];
}

export function addAccessFlags(command: Command): Command {
  return command
    .option('--token-file <file>', "the coordinator's token (default: PROXFLEET_TOKEN)")
    .option('--tls-ca <file>', 'the certificate, or its authority, to trust for wss://');
}

export function addPlacementFlags(command: Command): Command {
  command
    .optionsGroup('Cluster:')
    .option(
      '--nodes <n>',
      'local node processes; with --coordinator, workers (default: all that are free)',
      wholeNumber(1, 1024),
    )
    .option('--coordinator <url>', 'run on the cluster at this ws:// or wss:// address')
    .option('--detach', "print the job's ID and return; see `jobs` and `result`")
    .addOption(
      new Option('--mpi', 'be one node of a launch by mpirun or srun').conflicts([
        'nodes',
        'coordinator',
        'srun',
      ]),
    )
    .addOption(
      new Option('--srun', "start the --nodes across this Slurm job's allocation").conflicts(
        'coordinator',
      ),
    );
  return addAccessFlags(command);
}

export function checkPlacement(flags: PlacementFlags & { checkpoint?: string }): void {
  const { coordinator, detach, checkpoint } = flags;
  if (coordinator === undefined && detach) {
    throw new ProxfleetError('input', '--detach needs --coordinator.');
  }
  if (coordinator !== undefined && checkpoint !== undefined) {
    throw new ProxfleetError(
      'input',
      'A coordinator keeps checkpoints itself; leave out --checkpoint.',
    );
  }
}

export function logLevelOption(): Option {
  return new Option('--log-level <level>', 'the least that is logged')
    .choices(LOG_LEVELS)
    .default('info');
}

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be from ${least} to ${most}.`);
  };
}

/** 16GB and 16G are powers of 1000, 16GiB of 1024. A bare number could mean bytes or megabytes. */
export function parseBytes(text: string): number {
  const [, amount, prefix, binary] = /^(\d+\.?\d*) ?([kmgt])(i?)b?$/i.exec(text.trim()) ?? [];
  if (!(Number(amount) > 0))
    throw new InvalidArgumentError('It must be a size such as 16GB or 512MiB.');
  return Number(amount) * (binary ? 1024 : 1000) ** (1 + 'kmgt'.indexOf(prefix.toLowerCase()));
}
