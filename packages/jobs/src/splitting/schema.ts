import { PARTITIONS } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { vector } from '../schema/arrays.js';
import { constraintSet, proxFunction } from '../schema/functions.js';
import { operator, size } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

const partition = z
  .enum(PARTITIONS)
  .optional()
  .describe('How to divide the problem among ranks. Default: the way that sends least.');

const term = z
  .strictObject({
    function: proxFunction.optional(),
    set: constraintSet.optional(),
    operator: operator.optional(),
    target: vector.optional(),
  })
  .refine((it) => it.function ?? it.set, 'it needs a function or a set');

export const compositeJob = z.strictObject({
  kind: z.literal('composite'),
  size: size.optional().describe("The entries of x. Default: the first operator's columns."),
  terms: z
    .array(term)
    .min(1)
    .describe(
      'Each `{function, set, operator, target}` adds function(operator·x − target) to the objective, or keeps operator·x − target in the set.',
    ),
  partition,
  ...sharedFields,
});

const block = z.strictObject({
  matrix: operator.optional(),
  function: proxFunction.optional(),
  operator: operator.optional(),
  target: vector.optional(),
  set: constraintSet.optional(),
});

export const multiBlockJob = z.strictObject({
  kind: z.literal('multi-block'),
  target: vector.describe('What the blocks add up to: Σ matrix·x_i = target.'),
  blocks: z
    .array(block)
    .min(1)
    .describe(
      'Each `{matrix, function, operator, target, set}` adds function(operator·x_i − target) to the objective, and keeps x_i in the set.',
    ),
  partition,
  ...sharedFields,
});

export type CompositeJob = z.output<typeof compositeJob>;
export type MultiBlockJob = z.output<typeof multiBlockJob>;
