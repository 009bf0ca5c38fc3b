import * as z from 'zod';
import { vector } from './arrays.js';

/** The fields of every job kind. */
export const sharedFields = {
  version: z
    .literal(1, { error: 'this proxfleet reads jobs of version 1' })
    .default(1)
    .describe("The job format's version."),
  $schema: z.string().optional().describe('For editors; ignored.'),
  method: z.string().default('auto').describe('A method id, or `auto` for the best one.'),
  options: z.record(z.string(), z.unknown()).default({}).describe("The method's own options."),
  tol: z
    .number()
    .min(0)
    .optional()
    .describe("The certificate to reach. Default: the method's, 1e-6."),
  maxIter: z.int().min(0).optional().describe('Most steps. Default: no limit.'),
  timeLimit: z.number().min(0).optional().describe('Most seconds of solving. Default: no limit.'),
  start: vector.optional().describe('The first point. Default: zero.'),
};
