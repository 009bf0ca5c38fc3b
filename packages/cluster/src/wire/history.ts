import type { History } from '@proxfleet/jobs';
import * as z from 'zod';
import { check } from './codec.js';
import { count, label } from './protocol.js';

const figure = z.number().nullable();
const place = { iterations: count, seconds: z.number() };

const sample = z.object({
  ...place,
  objective: figure,
  certificate: figure,
  staged: z.literal(true).optional(),
});

const goal = z.object({
  certificate: z.enum(['duality-gap', 'violation', 'residual']),
  tolerance: figure,
  maxIterations: z.number().optional(),
  timeLimit: z.number().optional(),
  stage: z
    .object({ label: z.string(), fraction: z.number().optional().catch(undefined) })
    .optional(),
});

const rankTime = z.object({
  rank: count,
  node: count,
  worker: label.optional(),
  computing: z.number(),
  waiting: z.number(),
});

export const activity = z.object({
  samples: z.array(sample),
  goal: goal.optional(),
  ranks: z.array(rankTime),
});

const history = activity.extend({
  version: z.literal(1),
  marks: z.array(z.object({ event: z.enum(['checkpoint', 'recovery']), ...place })),
  typicalComputing: z.number(),
});

/** Reads a history as the state folder keeps it. */
export function parseHistory(bytes: Buffer): History {
  return check(JSON.parse(String(bytes)), history, 'The history');
}
