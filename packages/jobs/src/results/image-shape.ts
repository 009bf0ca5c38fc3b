import type { Job } from '../schema/job.js';

/** A composite job's x is flat, but it is an image if a term takes its gradient or its projections. */
export function imageShapeOf(job: Job): number[] | undefined {
  if (job.kind !== 'composite') return undefined;
  for (const { operator } of job.terms) {
    if (typeof operator !== 'object' || !('type' in operator)) continue;
    if (operator.type !== 'gradient' && operator.type !== 'radon') continue;
    if (operator.shape.length === 2) return [...operator.shape];
  }
  return undefined;
}
