import type { Scan } from '../kind.js';
import type { MriInput } from './rank.js';
import type { MriJob } from './schema.js';

export const scanMri: (job: MriJob, signal?: AbortSignal) => Promise<Scan<MriInput>> = () =>
  Promise.reject(new Error('This kind has no method yet.'));
