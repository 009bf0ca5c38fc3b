import * as z from 'zod';
import {
  count,
  errorRecord,
  identifier,
  inputFile,
  label,
  MOST_NODES,
  sha256,
  threadCount,
} from './protocol.js';
import { jobStatus, progress, workerStatus } from './status.js';

export const submission = z.object({
  /** The client chooses it, so that a submission sent twice is one job. */
  id: identifier,
  name: label,
  job: z.unknown(),
  /** Those without a hash are files that the client cannot read. */
  files: z.array(inputFile),
  nodes: z.int().min(1).max(MOST_NODES).optional(),
  threads: threadCount.optional(),
});
export type Submission = z.infer<typeof submission>;

const id = label;

/** Each may be repeated without harm, as a client does when its connection drops. */
const question = z.discriminatedUnion('type', [
  submission.extend({ type: z.literal('submit') }),
  z.object({ type: z.literal('overview') }),
  z.object({ type: z.enum(['status', 'cancel']), id }),
  // From now on, send this job's events; with no id, those of every job and worker.
  z.object({ type: z.literal('watch'), id: id.optional() }),
]);
export type Question = z.infer<typeof question>;

export const fromClient = z.object({ request: count, question });
export type FromClient = z.infer<typeof fromClient>;

const answer = z.discriminatedUnion('type', [
  z.object({ type: z.literal('status'), status: jobStatus }),
  z.object({
    type: z.literal('overview'),
    jobs: z.array(jobStatus),
    workers: z.array(workerStatus),
  }),
  // The submission is not taken: send these files, then submit again.
  z.object({ type: z.literal('upload'), hashes: z.array(sha256) }),
  z.object({ type: z.literal('error'), error: errorRecord }),
]);
export type Answer = z.infer<typeof answer>;

const event = z.discriminatedUnion('type', [
  z.object({ type: z.literal('job'), status: jobStatus }),
  z.object({ type: z.literal('progress'), id: identifier, progress }),
  z.object({ type: z.literal('workers'), workers: z.array(workerStatus) }),
]);
export type ClusterEvent = z.infer<typeof event>;

export const toClient = z.union([z.object({ request: count, answer }), z.object({ event })]);
export type ToClient = z.infer<typeof toClient>;
