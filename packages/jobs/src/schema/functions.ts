import type { ConstraintSet, LevelSet, ProxFunction } from '@proxfleet/prox';
import { groupsSchema as groups } from '@proxfleet/solvers/internal';
import * as z from 'zod';
import { inMemory, isCode, vector } from './arrays.js';
import { size } from './operators.js';

const amount = z.number().min(0);
const weight = amount.default(1);

const builtInFunction = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('squared-l2'), weight }),
  z.strictObject({ type: z.literal('l1'), weight: vector.default(1) }),
  z.strictObject({ type: z.literal('l2'), weight }),
  z.strictObject({ type: z.literal('huber'), weight, delta: z.number().positive().default(1) }),
  z.strictObject({ type: z.literal('group'), weight, groups, weights: vector.optional() }),
  z.strictObject({ type: z.literal('isotropic'), weight, components: size.optional() }),
  z.strictObject({ type: z.literal('total-variation'), weight }),
]);

// JSON has no infinity, so null stands for it there.
const limit = z.union(
  [z.number(), z.null(), inMemory<number>((value) => value === Infinity || value === -Infinity)],
  { error: 'expected a number' },
);
const bound = z
  .union([limit, z.array(limit), vector], {
    error: 'expected a number, a list of numbers or a file name',
  })
  .optional();
const center = vector.default(0);
const plane = { normal: vector, offset: z.number().default(0) };

const builtInSet = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('box'), lower: bound, upper: bound }),
  z.strictObject({ type: z.literal('ball'), center, radius: amount }),
  z.strictObject({ type: z.literal('l1-ball'), center, radius: amount }),
  z.strictObject({ type: z.literal('halfspace'), ...plane }),
  z.strictObject({ type: z.literal('hyperplane'), ...plane }),
  z.strictObject({ type: z.literal('point'), value: vector }),
  z.strictObject({ type: z.literal('simplex'), total: amount.default(1) }),
  z.strictObject({ type: z.literal('ellipsoid'), center, weights: vector }),
  z.strictObject({ type: z.literal('sparse'), nonzeros: z.int().min(0) }),
]);

export const proxFunction = z.union([builtInFunction, inMemory<ProxFunction | URL>(isCode)], {
  error: 'expected a function with its type, such as {type: l1}',
});

const setOr = <Own>() =>
  z.union([builtInSet, inMemory<Own | URL>(isCode)], {
    error: 'expected a set with its type, such as {type: box, lower: 0}',
  });

export const constraintSet = setOr<ConstraintSet>();
/** Where a caller's set may have a level function in place of a projection. */
export const region = setOr<ConstraintSet | LevelSet>();

export type BuiltInFunction = z.output<typeof builtInFunction>;
export type BuiltInSet = z.output<typeof builtInSet>;
