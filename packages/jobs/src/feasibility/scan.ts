import type { Scan } from '../kind.js';
import type { FeasibilityInput } from './rank.js';
import type { FeasibilityJob } from './schema.js';

export const scanFeasibility: (
  job: FeasibilityJob,
  signal?: AbortSignal,
) => Promise<Scan<FeasibilityInput>> = () =>
  Promise.reject(new Error('This kind has no method yet.'));
