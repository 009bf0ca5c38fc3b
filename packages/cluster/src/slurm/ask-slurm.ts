import { execFile } from 'node:child_process';
import { ProxfleetError } from '@proxfleet/core';

interface Reply {
  ok: boolean;
  stdout: string;
  stderr: string;
}

/** Runs one of Slurm's commands. Rejects only if it is not installed. */
export function askSlurm(program: string, parameters: string[], input = ''): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, parameters, (error, stdout, stderr) => {
      if (error?.code !== 'ENOENT') return resolve({ ok: !error, stdout, stderr: stderr.trim() });
      const message = `Cannot find ${program}. Run this on a Slurm cluster's login node, or add --dry-run to see the script.`;
      reject(new ProxfleetError('environment', message));
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}
