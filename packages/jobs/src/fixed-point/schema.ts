import type { FixedPointMap } from '@proxfleet/solvers';
import * as z from 'zod';
import { inMemory, isCode, vector } from '../schema/arrays.js';
import { constraintSet } from '../schema/functions.js';
import { operator, size } from '../schema/operators.js';
import { sharedFields } from '../schema/shared-fields.js';

const system = { matrix: operator.optional(), target: vector.optional() };
const omega = z.number().positive().optional();

const builtInMap = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('jacobi'), ...system, omega }),
  z.strictObject({ type: z.literal('gauss-seidel'), ...system }),
  z.strictObject({ type: z.literal('sor'), ...system, omega }),
  z.strictObject({
    type: z.literal('prox-gradient'),
    ...system,
    lambda: z.number().min(0),
    step: z.number().positive().optional(),
  }),
  z.strictObject({ type: z.literal('projection'), set: constraintSet }),
]);

const map = z.union([builtInMap, inMemory<FixedPointMap | URL>(isCode)], {
  error: 'expected a map with its type, such as {type: sor}',
});

export const fixedPointJob = z.strictObject({
  kind: z.literal('fixed-point'),
  size: size.optional().describe("The entries of x. Default: the first matrix's columns."),
  maps: z
    .array(map)
    .min(1)
    .describe('Each is `jacobi`, `gauss-seidel`, `sor`, `prox-gradient` or `projection`.'),
  matrix: system.matrix.describe('For the maps that give none of their own.'),
  target: system.target.describe('Likewise.'),
  nearest: vector.optional().describe('Find the common fixed point nearest this point.'),
  partition: z
    .enum(['maps', 'rows'])
    .optional()
    .describe('How to divide the problem among ranks. Default: by rows if the matrices are large.'),
  ...sharedFields,
});

export type BuiltInMap = z.output<typeof builtInMap>;
export type FixedPointJob = z.output<typeof fixedPointJob>;
