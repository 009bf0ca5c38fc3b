import { pursuitPenaltySchema } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { vector } from '../schema/arrays.js';
import { operator } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

export const pursuitJob = z
  .strictObject({
    kind: z.literal('basis-pursuit'),
    matrix: operator.optional().describe('A. Default: the identity.'),
    target: vector.describe('b.'),
    noise: z.number().min(0).default(0).describe('The bound on ‖Ax − b‖.'),
    penalty: pursuitPenaltySchema
      .default({ type: 'l1' })
      .describe('`{type: l1}`, `{type: lp, p}`, `{type: scad, a}` or `{type: log}`.'),
    lambda: z
      .number()
      .positive()
      .optional()
      .describe(
        'The threshold of `scad` or the scale of `log`, in the units of x. Default: about a tenth of the largest entry.',
      ),
    ...sharedFields,
  })
  .superRefine(({ penalty: { type }, lambda }, context) => {
    if (lambda === undefined || type === 'scad' || type === 'log') return;
    const message = `the ${type} penalty has none here; give noise, or use kind: regression to weigh the penalty against the fit`;
    context.addIssue({ code: 'custom', path: ['lambda'], message });
  });

export type PursuitJob = z.output<typeof pursuitJob>;
