import * as z from 'zod';
import { file, vector } from '../schema/arrays.js';
import { operator } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

const share = z.number().min(0).max(1);

const penalty = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('l1') }),
  z.strictObject({ type: z.literal('elastic-net'), l1Ratio: share.default(0.5) }),
  z.strictObject({ type: z.literal('l1-l2'), eta: share.default(1) }),
]);

const data = z.strictObject({
  file,
  target: z.string().optional(),
  /** The file that `target` stands for, if it is no column or variable. Filled in by parsing. */
  targetFile: file.optional(),
  drop: z.array(z.string()).default([]),
  missing: z.enum(['error', 'drop', 'mean']).default('error'),
});

const STRENGTHS = ['lambda', 'alpha', 'lambdaRatio'] as const;
const PATH_FIELDS = ['folds', 'pathLength', 'minRatio'] as const;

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
    penalty: penalty
      .default({ type: 'l1' })
      .describe('`{type: l1}`, `{type: elastic-net, l1Ratio}` or `{type: l1-l2, eta}`.'),
    lambda: z.number().min(0).optional().describe('λ.'),
    alpha: z.number().min(0).optional().describe('λ per row, as in scikit-learn and glmnet.'),
    lambdaRatio: z
      .number()
      .min(0)
      .optional()
      .describe('λ as a share of the smallest that gives x = 0.'),
    folds: z
      .int()
      .min(2)
      .max(1000)
      .optional()
      .describe('Folds that choose λ when none is given. Default: 5.'),
    pathLength: z
      .int()
      .min(2)
      .max(10000)
      .optional()
      .describe('Values of λ on the path. Default: 100.'),
    minRatio: z
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe("The path's last λ as a share of its first. Default: chosen from the data."),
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
    const [first, second] = STRENGTHS.filter((key) => job[key] !== undefined);
    if (second) fault(second, `λ is already set by ${first}; give only one of them`);
    for (const key of PATH_FIELDS) {
      if (first && job[key] !== undefined)
        fault(key, `it helps to choose λ, which ${first} has set`);
    }
    for (const key of ['matrix', 'target'] as const) {
      if (job.data && job[key] !== undefined) fault(key, 'give either data, or matrix and target');
    }
    if (!job.data && job.target === undefined) fault('target', 'it is required');
  });

export type RegressionJob = z.output<typeof regressionJob>;
