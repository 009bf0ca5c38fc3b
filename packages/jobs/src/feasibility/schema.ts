import { FEASIBILITY_PARTITIONS } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { vector } from '../schema/arrays.js';
import { proxFunction, region } from '../schema/functions.js';
import { operator, size } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

const constraint = z.strictObject({
  name: z.string().min(1).max(200).optional(),
  operator: operator.optional(),
  set: region,
});

export const feasibilityJob = z.strictObject({
  kind: z.literal('feasibility'),
  size: size.optional().describe("The entries of x. Default: the first operator's columns."),
  constraints: z
    .array(constraint)
    .min(1)
    .describe('Each `{operator, set, name}` keeps operator·x in the set. The name is for results.'),
  nearest: vector.optional().describe('Find the solution nearest this point.'),
  superiorize: z
    .strictObject({ function: proxFunction, operator: operator.optional() })
    .optional()
    .describe('`{function, operator}`: steer the search toward a low function(operator·x).'),
  partition: z
    .enum(FEASIBILITY_PARTITIONS)
    .optional()
    .describe('How to divide the problem among ranks. Default: the way that costs least.'),
  ...sharedFields,
});

export type FeasibilityJob = z.output<typeof feasibilityJob>;
