import { BACKENDS } from '@proxfleet/kernels/internal';
import * as z from 'zod';
import { activity } from './history.js';
import {
  address,
  count,
  errorRecord,
  filePath,
  identifier,
  inputFile,
  sha256,
} from './protocol.js';
import { outcome, planSummary, progress, vitals, workerStatus } from './status.js';

// A run is one try at a job on a fixed set of workers:
//
//   prepare → prepared    every node finds, hashes and scans the files
//   plan    → planned     node 0 only
//   start   → loaded      every node links to the others and loads its shard
//   watch                 all have loaded, so silence on a link is now a fault
//           → progress …  node 0 only; it sends checkpoints and the result by HTTP
//           → activity …  every node: its ranks' times, and from node 0 the curves
//           → ended       every node, exactly once, and at any point after `stop`

/** The reason with which a worker closes its connection when it is told to quit. */
export const SHUT_DOWN = 'it was shut down';

const run = identifier;
const plan = planSummary.loose();

const prepare = z.object({
  type: z.literal('prepare'),
  run,
  jobId: identifier,
  job: z.unknown(),
  /** `staged` files can be fetched from the coordinator. */
  files: z.array(inputFile.extend({ staged: z.boolean() })),
  node: count,
  nodes: count,
  secret: z.string(),
});
export type Prepare = z.infer<typeof prepare>;

const start = z.object({
  type: z.literal('start'),
  run,
  plan,
  peers: z.array(address),
  resume: z.boolean(),
  /** Seconds that earlier runs spent solving. */
  elapsed: z.number(),
  recoveries: count,
});
export type Start = z.infer<typeof start>;

export const toWorker = z.discriminatedUnion('type', [
  z.object({ type: z.literal('welcome'), silenceSeconds: z.number().positive() }),
  z.object({ type: z.literal('probe'), probe: count, paths: z.array(filePath) }),
  prepare,
  z.object({
    type: z.literal('plan'),
    run,
    nodes: z.array(z.object({ threads: count, exact: z.boolean() })),
    backend: z.enum(BACKENDS),
  }),
  start,
  // `cancel` ends with the best point so far, `stop` with nothing.
  z.object({ type: z.enum(['watch', 'cancel', 'stop']), run }),
]);
export type ToWorker = z.infer<typeof toWorker>;

const hello = workerStatus.omit({ job: true }).extend({
  type: z.literal('hello'),
  /** Whether its user chose the thread count. */
  exact: z.boolean(),
  address,
});
export type Hello = z.infer<typeof hello>;

const ended = z.object({
  type: z.literal('ended'),
  run,
  peakMemory: z.number(),
  /** From node 0, once the coordinator has the result. */
  outcome: outcome.optional(),
  error: errorRecord.optional(),
  /** The node that it could not reach. */
  unreachable: count.optional(),
  /** Files that are neither under its data root nor staged. */
  missing: z.array(filePath).optional(),
});
export type Ended = z.infer<typeof ended>;

export const fromWorker = z.discriminatedUnion('type', [
  hello,
  z.object({ type: z.literal('probed'), probe: count, readable: z.array(filePath) }),
  z.object({
    type: z.literal('prepared'),
    run,
    /** In the order of `prepare`'s files. */
    hashes: z.array(sha256),
    notes: z.array(z.string()),
  }),
  z.object({ type: z.literal('planned'), run, plan }),
  z.object({ type: z.literal('loaded'), run }),
  z.object({ type: z.literal('progress'), run, progress }),
  z.object({ type: z.literal('activity'), run, activity, bytesSent: z.number() }),
  z.object({ type: z.literal('vitals'), vitals }),
  ended,
]);
export type FromWorker = z.infer<typeof fromWorker>;
export type RunReport = Extract<FromWorker, { run: string }>;
