import * as z from 'zod';

export const directOptions = z.object({
  sparsity: z
    .int()
    .min(1)
    .optional()
    .describe('K, a bound on the nonzeros. Default: half of the rows.'),
  beta: z
    .number()
    .positive()
    .default(0.1)
    .describe('ε falls to this multiple of the (K + 1)-th largest magnitude.'),
  ihtSteps: z
    .int()
    .min(0)
    .max(10000)
    .default(0)
    .describe('Steps of iterative hard thresholding that give the first point.'),
});

export const iterativeOptions = directOptions.extend({
  eta: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.1)
    .describe('Conjugate gradients end at this share of their first residual.'),
  cap: z.int().min(1).optional().describe('The most of their steps in a solve. Default: the rows.'),
});

export type IrlsOptions = z.output<typeof directOptions> &
  Partial<z.output<typeof iterativeOptions>>;
