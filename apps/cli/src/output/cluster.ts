import type { JobStatus, WorkerStatus } from '@proxfleet/cluster';
import { formatBytes } from '@proxfleet/core/internal';
import { aligned, counted, rounded } from './terminal.js';

/** A table of jobs and one of workers. */
export function describeCluster(jobs: JobStatus[], workers: WorkerStatus[]): string {
  const jobRows = jobs.map((job) => [
    job.id,
    job.state,
    job.name,
    new Date(job.submitted).toISOString().replace(/\.\d+/, ''),
    remarks(job),
  ]);
  const workerRows = workers.map(({ name, threads, memory, backends, job }) => [
    name,
    String(threads),
    formatBytes(memory),
    backends[0],
    job ?? '-',
  ]);
  const table = (head: string[], rows: string[][], none: string) =>
    rows.length > 0 ? aligned([head, ...rows]).join('\n') : none;
  return [
    table(['JOB', 'STATE', 'NAME', 'SUBMITTED', ''], jobRows, 'No jobs.'),
    table(
      ['WORKER', 'THREADS', 'MEMORY', 'KERNELS', 'JOB'],
      workerRows,
      'No workers. Add one with `proxfleet worker --join URL`.',
    ),
  ].join('\n\n');
}

function remarks({ detail, error, outcome, phase, workers, recoveries }: JobStatus): string {
  const objective = outcome?.objective ?? null;
  const parts = [
    detail ?? error?.message.split('\n')[0] ?? outcome?.status,
    phase && `${phase} on ${counted(workers.length, 'node')}`,
    objective !== null && `objective ${rounded(objective, 10)}`,
    recoveries > 0 && !detail && !error && `resumed ${counted(recoveries, 'time')}`,
  ];
  return parts.filter(Boolean).join(', ');
}
