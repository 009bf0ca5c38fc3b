import * as z from 'zod';
import { sharedFields } from '../schema/shared-fields.js';

export const mriJob = z.strictObject({ kind: z.literal('mri'), ...sharedFields });

export type MriJob = z.output<typeof mriJob>;
