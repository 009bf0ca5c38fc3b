import { basename } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { checkJob, jobFiles, namesModule, type Job } from '@proxfleet/jobs/internal';

/**
 * Checks that `value` is a job and only data, and lists the files that it reads. The client, the
 * coordinator and each worker do this for themselves.
 */
export function portableJob(value: unknown): { job: Job; paths: string[] } {
  const job = checkJob(value);
  checkPortable(job);
  return { job, paths: jobFiles(job) };
}

/** Refuses a job that cannot run on nodes. */
export function checkPortable(job: Job): void {
  if (!namesModule(job)) return;
  const message = 'A job that names a module of your own runs on local threads only, not on nodes.';
  throw new ProxfleetError('input', message);
}

/** What a job is called in lists, unless it is given a name. */
export function nameOf(job: Job): string {
  return basename(jobFiles(job)[0] ?? job.kind);
}
