import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { askSlurm } from './ask-slurm.js';
import { describeJob } from './job-state.js';
import { fileOfJob } from './log-file.js';

export interface SubmittedBatch {
  id: string;
  /** The paths of a copy of the script, and of the log to come. */
  script: string;
  log: string;
}

/** Submits a script from the current folder. `onNote` gets sbatch's warnings. */
export async function submitBatch(
  text: string,
  onNote: (line: string) => void,
): Promise<SubmittedBatch> {
  const { ok, stdout, stderr } = await askSlurm('sbatch', ['--parsable'], text);
  const id = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
  if (!ok || id === undefined) {
    const isDown = /unable to contact|timed out|configuration source/i.test(stderr);
    const message = `Slurm did not take the job.\n${stderr}`;
    throw new ProxfleetError(isDown ? 'environment' : 'input', message);
  }
  if (stderr) stderr.split('\n').forEach(onNote);
  const script = resolve(fileOfJob(id, 'sh'));
  await writeFile(script, text);
  // scontrol garbles some paths, so it is asked only if the user's own option has moved the log.
  const isMoved = text.split('\n#SBATCH --output=').length > 2;
  const moved = isMoved ? (await describeJob(id))?.log : undefined;
  return { id, script, log: moved ?? resolve(fileOfJob(id, 'log')) };
}
