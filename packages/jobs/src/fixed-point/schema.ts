import * as z from 'zod';
import { sharedFields } from '../schema/shared-fields.js';

export const fixedPointJob = z.strictObject({ kind: z.literal('fixed-point'), ...sharedFields });

export type FixedPointJob = z.output<typeof fixedPointJob>;
