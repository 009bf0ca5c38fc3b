import { cflPair, type FileReference } from '@proxfleet/formats/internal';
import { isCode, isFileReference } from './arrays.js';
import type { Job } from './job.js';

/** Rebuilds a job with `change` applied to each file reference and each piece of a caller's code. */
function rebuild(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (isFileReference(value) || isCode(value)) return change(value);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) {
    return typeof value[0] === 'number' ? value : value.map((item) => rebuild(item, change));
  }
  const fields = Object.entries(value);
  return Object.fromEntries(
    fields.map(([key, field]) => [key, key === 'options' ? field : rebuild(field, change)]),
  );
}

export function mapReferences(job: Job, change: (reference: FileReference) => FileReference): Job {
  return rebuild(job, (leaf) => (isFileReference(leaf) ? change(leaf) : leaf)) as Job;
}

/** The files that a job reads, each once. A .cfl comes with its .hdr. */
export function jobFiles(job: Job): string[] {
  const paths = new Set<string>();
  mapReferences(job, (reference) => (paths.add(reference.path), reference));
  return [...new Set([...paths].flatMap((path) => cflPair(path) ?? path))];
}

/** The same job, reading its files from other places. */
export function relocateJob(job: Job, move: (path: string) => string): Job {
  return mapReferences(job, (reference) => ({ ...reference, path: move(reference.path) }));
}

/** Whether a job holds or names a caller's own code, and so must stay on this machine. */
export function namesModule(job: Job): boolean {
  let found = false;
  rebuild(job, (leaf) => ((found ||= isCode(leaf)), leaf));
  return found;
}
