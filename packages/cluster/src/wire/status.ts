import { BACKENDS } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { count, errorRecord, identifier, label, sha256, threadCount } from './protocol.js';

export const planSummary = z.object({
  method: z.string(),
  partition: z.string(),
  reason: z.string(),
  backend: z.enum(BACKENDS),
  /** Ranks on each node. */
  threads: z.array(count),
  /** Estimated bytes on each node. */
  memory: z.array(z.number()),
});

export const outcome = z.object({
  status: z.string(),
  iterations: count,
  objective: z.number().nullable().catch(null),
});

export const jobStatus = z.object({
  id: identifier,
  name: label,
  /** `waiting` is for workers, after a loss. `finished` means that there is a result. */
  state: z.enum(['queued', 'waiting', 'running', 'finished', 'failed', 'cancelled']),
  /** What a running job is doing. */
  phase: z.enum(['scanning', 'loading', 'solving', 'stopping']).optional(),
  /** Why a job is not running, and until when it will wait. */
  detail: z.string().optional(),
  /** Milliseconds since 1970. */
  submitted: z.number(),
  ended: z.number().optional(),
  /** The workers of the latest run, in node order. */
  workers: z.array(label),
  plan: planSummary.optional(),
  /** What reading the data assumed, and what befell the job. The list only grows. */
  notes: z.array(z.string()),
  checkpoints: count,
  recoveries: count,
  /** Hashes of files that a worker lacks and that the client which submitted the job may send. */
  wanted: z.array(sha256).optional(),
  /** For each node, the most bytes that its process has held since it started. */
  peakMemory: z.array(z.number()).optional(),
  outcome: outcome.optional(),
  error: errorRecord.optional(),
});
export type JobStatus = z.infer<typeof jobStatus>;

export function isOver({ state }: JobStatus): boolean {
  return state === 'finished' || state === 'failed' || state === 'cancelled';
}

export const workerStatus = z.object({
  id: identifier,
  name: label,
  threads: threadCount,
  /** Bytes that a job may use. */
  memory: z.number().positive(),
  /** Kernel levels that it can run, fastest first. */
  backends: z.array(z.enum(BACKENDS)).min(1),
  /** The job that it is part of. */
  job: identifier.optional(),
});
export type WorkerStatus = z.infer<typeof workerStatus>;

export const vitals = z.object({
  /** Bytes that a node's process holds. */
  resident: z.number(),
  /** Cores that it has lately kept busy. */
  cores: z.number(),
});
export type Vitals = z.infer<typeof vitals>;

/** The coordinator passes progress on without reading it. */
export const progress = z.record(z.string(), z.unknown());
