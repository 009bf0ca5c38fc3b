/**
 * FISTA (Beck and Teboulle, 2009) with gradient restart (O'Donoghue and Candès, 2015), for the lasso
 * and the elastic net. It needs only products with A and Aᵀ, one of each a step. Unless the step size
 * is given, it shrinks whenever a step shows the estimate of ‖A‖² to be too low.
 */
import * as z from 'zod';
import { Accelerated } from '../gradient/accelerated.js';
import { shrinking } from '../gradient/proximal-rule.js';
import { byProducts, type RegressionMethod } from '../method.js';

const options = z.object({
  step: z.number().positive().optional().describe('A fixed step size in place of 1/‖A‖².'),
});

export const fistaRestart: RegressionMethod<typeof options> = {
  ...byProducts,
  id: 'fista-restart',
  summary:
    'Accelerated proximal gradient; needs only products, so it takes any operator and complex data.',
  paper: "Beck and Teboulle (2009), with the restart of O'Donoghue and Candès (2015)",
  partitions: {
    columns: 'one allreduce of a vector of rows; one small allgather every ten steps',
    rows: 'one allreduce of a vector of columns',
  },
  options,
  penalties: ['l1', 'elastic-net'],
  begin: (problem, beginning) => new Accelerated(problem, shrinking, beginning.options, beginning),
};
