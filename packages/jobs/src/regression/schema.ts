import { checkStrength, penaltySchema, strengthSchema } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { file, vector } from '../schema/arrays.js';
import { operator } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

const data = z.strictObject({
  file,
  target: z.string().optional(),
  /** The file that `target` stands for, if it is no column or variable. Filled in by parsing. */
  targetFile: file.optional(),
  drop: z.array(z.string()).default([]),
  missing: z.enum(['error', 'drop', 'mean']).default('error'),
});

export const regressionJob = z
  .strictObject({
    kind: z.literal('regression'),
    matrix: operator.optional().describe('A. Default: the identity.'),
    target: vector.optional().describe('b.'),
    data: data
      .optional()
      .describe(
        'In place of `matrix` and `target`, a data set as `fit` reads it: `{file, target, drop, missing}`.',
      ),
    penalty: penaltySchema
      .default({ type: 'l1' })
      .describe(
        '`{type: l1}`, `{type: elastic-net, l1Ratio}`, `{type: l1-l2, eta}`, `{type: lp, p}`, `{type: scad, a}`, `{type: fused, fusion}` or `{type: group, groups}`.',
      ),
    ...strengthSchema.shape,
    positive: z.boolean().default(false).describe('Require x ≥ 0.'),
    intercept: z.boolean().default(false).describe('Fit an unpenalised constant.'),
    standardize: z
      .boolean()
      .default(false)
      .describe('Penalise columns scaled to unit variance; x keeps the original units.'),
    partition: z
      .enum(['rows', 'columns'])
      .optional()
      .describe('How to divide the matrix among ranks. Default: by its shape.'),
    ...sharedFields,
  })
  .superRefine((job, context) => {
    const fault = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    checkStrength(job, context);
    for (const key of ['matrix', 'target'] as const) {
      if (job.data && job[key] !== undefined) fault(key, 'give either data, or matrix and target');
    }
    if (!job.data && job.target === undefined) fault('target', 'it is required');
  });

export type RegressionJob = z.output<typeof regressionJob>;
