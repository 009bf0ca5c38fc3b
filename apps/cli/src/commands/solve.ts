import { readJobFile } from '@proxfleet/jobs';
import type { Command } from 'commander';
import { addRunFlags, jobWithFlags, type RunFlags } from '../run-flags.js';
import { runJob } from '../run-job.js';

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve the problem in a job file')
    .argument('<job>', "a JSON or YAML job; flags override the job's fields");
  addRunFlags(command).action(async (path: string, flags: RunFlags) => {
    await runJob(jobWithFlags(await readJobFile(path), flags), flags);
  });
}
