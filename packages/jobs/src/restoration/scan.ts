import type { Scan } from '../kind.js';
import type { RestorationInput } from './rank.js';
import type { RestorationJob } from './schema.js';

export const scanRestoration: (
  job: RestorationJob,
  signal?: AbortSignal,
) => Promise<Scan<RestorationInput>> = () =>
  Promise.reject(new Error('This kind has no method yet.'));
