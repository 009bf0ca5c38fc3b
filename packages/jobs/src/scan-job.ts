import type { Scan } from './kind.js';
import { scanPursuit } from './pursuit/scan.js';
import { scanFeasibility } from './feasibility/scan.js';
import { scanFixedPoint } from './fixed-point/scan.js';
import { scanRestoration } from './restoration/scan.js';
import { scanMri } from './mri/scan.js';
import { scanRegression } from './regression/scan.js';
import type { RankInput } from './run/begin-rank.js';
import type { Job } from './schema/job.js';
import { scanSplitting } from './splitting/scan.js';

export type ScannedJob = Scan<RankInput> & { job: Job; scanSeconds: number };

/** Learns a job's shape, checks it, and chooses its method, without holding its matrix. */
export async function scanJob(
  job: Job,
  { signal }: { signal?: AbortSignal } = {},
): Promise<ScannedJob> {
  const started = performance.now();
  const scan = await scanKind(job, signal);
  return { ...scan, job, scanSeconds: (performance.now() - started) / 1000 };
}

function scanKind(job: Job, signal?: AbortSignal): Promise<Scan<RankInput>> {
  switch (job.kind) {
    case 'regression':
      return scanRegression(job, signal);
    case 'basis-pursuit':
      return scanPursuit(job, signal);
    case 'feasibility':
      return scanFeasibility(job, signal);
    case 'fixed-point':
      return scanFixedPoint(job, signal);
    case 'restoration':
      return scanRestoration(job, signal);
    case 'mri':
      return scanMri(job, signal);
    case 'composite':
    case 'multi-block':
      return scanSplitting(job, signal);
  }
}
