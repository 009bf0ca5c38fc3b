import * as z from 'zod';
import { sharedFields } from '../schema/shared-fields.js';

export const restorationJob = z.strictObject({ kind: z.literal('restoration'), ...sharedFields });

export type RestorationJob = z.output<typeof restorationJob>;
