import * as z from 'zod';
import { sharedFields } from '../schema/shared-fields.js';

export const feasibilityJob = z.strictObject({ kind: z.literal('feasibility'), ...sharedFields });

export type FeasibilityJob = z.output<typeof feasibilityJob>;
