import { resolve } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';

/** A job's log and the copy of its script go in the folder that it is submitted from. */
export function fileOfJob(id: string, extension: 'log' | 'sh'): string {
  return `proxfleet-${id}.${extension}`;
}

/** For sbatch's --output. Slurm reads the whole path as a pattern, the current folder's part too. */
export function logPattern(): string {
  const folder = resolve();
  if (folder.includes('\\')) {
    const message = `Slurm cannot keep a log in ${folder}, as it holds a backslash. Launch from another folder.`;
    throw new ProxfleetError('input', message);
  }
  const name = fileOfJob('%j', 'log');
  return folder.includes('%') ? resolve(folder.replaceAll('%', '%%'), name) : name;
}
