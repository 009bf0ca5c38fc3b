import { createHash } from 'node:crypto';
import { ProxfleetError } from '@proxfleet/core';
import { relocateJob, type Job } from '@proxfleet/jobs/internal';
import {
  availableBackends,
  BACKENDS,
  preferredBackend,
  type Backend,
} from '@proxfleet/kernels/internal';
import { hashFile } from '../files/content-hash.js';
import { encode } from '../wire/codec.js';

/** What a process is about to solve, and with what. Paths may differ between processes; contents may not. */
export interface Testimony {
  job: string;
  files: { path: string; hash: string }[];
  backends: Backend[];
}

export async function testify(job: Job, paths: string[], signal: AbortSignal): Promise<Testimony> {
  const files: Testimony['files'] = [];
  for (const path of paths) files.push({ path, hash: await hashFile(path, signal) });
  const placeless = relocateJob(job, (path) => String(paths.indexOf(path)));
  return {
    job: createHash('sha256').update(encode(placeless)).digest('hex'),
    files,
    backends: availableBackends().slice(availableBackends().indexOf(preferredBackend())),
  };
}

/** Throws unless all processes have one problem. Gives the fastest kernel level that they all have. */
export function agree(testimonies: Testimony[], nameOf: (node: number) => string): Backend {
  const [first] = testimonies;
  testimonies.forEach(({ job, files }, node) => {
    if (job !== first.job) {
      const message = `The job or its flags differ between ${nameOf(0)} and ${nameOf(node)}.`;
      throw new ProxfleetError('input', message);
    }
    const odd = files.find(({ hash }, k) => hash !== first.files[k].hash);
    if (!odd) return;
    const message = `${odd.path} holds different bytes for ${nameOf(node)} than for ${nameOf(0)}.`;
    throw new ProxfleetError('input', `${message} Make every copy the same.`);
  });
  const isShared = (level: Backend) =>
    testimonies.every(({ backends }) => backends.includes(level));
  return BACKENDS.find(isShared) ?? 'typescript';
}
