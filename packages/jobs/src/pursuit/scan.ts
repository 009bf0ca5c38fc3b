import type { Scan } from '../kind.js';
import type { PursuitInput } from './rank.js';
import type { PursuitJob } from './schema.js';

export const scanPursuit: (
  job: PursuitJob,
  signal?: AbortSignal,
) => Promise<Scan<PursuitInput>> = () => Promise.reject(new Error('This kind has no method yet.'));
