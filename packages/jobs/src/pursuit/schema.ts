import * as z from 'zod';
import { sharedFields } from '../schema/shared-fields.js';

export const pursuitJob = z.strictObject({ kind: z.literal('basis-pursuit'), ...sharedFields });

export type PursuitJob = z.output<typeof pursuitJob>;
