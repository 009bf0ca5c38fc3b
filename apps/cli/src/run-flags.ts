import { MAX_THREADS, parseJob, type Job } from '@proxfleet/jobs/internal';
import { Option, type Command } from 'commander';
import { addPlacementFlags, type PlacementFlags } from './cluster/flags.js';
import { collectOption, parseNumber, wholeNumber } from './flag-values.js';

/** The flags of every command that runs a job. */
export interface RunFlags extends PlacementFlags {
  out: string;
  method?: string;
  option?: Record<string, unknown>;
  tol?: number;
  maxIter?: number;
  timeLimit?: number;
  threads?: number;
  checkpoint?: string;
  dashboard?: boolean;
  dashboardPort?: number;
  json?: boolean;
}

export function addRunFlags(command: Command): Command {
  return addSolvingFlags(addPlacementFlags(command));
}

/** Those that do not say where the job runs. */
export function addSolvingFlags(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .option('--out <dir>', 'where the results go', 'proxfleet-out')
    .option('--method <id>', 'one of `proxfleet methods` (default: auto, the best for the problem)')
    .option('--option <key=value>', "one of the method's options; may be repeated", collectOption)
    .option('--tol <t>', 'the relative certificate to reach (default: 1e-6)', parseNumber)
    .option('--max-iter <n>', 'stop after this many steps', parseNumber)
    .option('--time-limit <seconds>', 'stop after solving for this long', parseNumber)
    .option(
      '--threads <n>',
      'ranks per node (default: by the cores and the problem)',
      wholeNumber(1, MAX_THREADS),
    )
    .option('--checkpoint <dir>', 'save the state there, and resume the same job from it')
    .option('--dashboard', 'show the run live in a browser, at the address that is printed')
    .addOption(
      new Option('--dashboard-port <n>', "a local dashboard's port (default: any that is free)")
        .argParser(wholeNumber(0, 65535))
        .implies({ dashboard: true })
        .conflicts('coordinator'),
    )
    .option('--json', 'print result.json, and nothing else, on standard output');
}

/** Checks a job with the flags laid over it. Whatever is wrong by now came from a flag, and is named so. */
export function jobWithFlags(
  job: Record<string, unknown> & { options?: Record<string, unknown> },
  flags: RunFlags,
): Job {
  const { method, tol, maxIter, timeLimit } = flags;
  const given = Object.entries({ method, tol, maxIter, timeLimit }).filter(
    ([, value]) => value !== undefined,
  );
  const options = { ...job.options, ...flags.option };
  return parseJob(
    { ...job, ...Object.fromEntries(given), options },
    {
      locate: (path) => flagFor(path.findLast((key) => key !== 'type' && typeof key === 'string')),
    },
  );
}

function flagFor(field: PropertyKey | undefined): string {
  return field === 'file'
    ? 'DATA'
    : `--${String(field).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
