import type { Scan } from '../kind.js';
import type { FixedPointInput } from './rank.js';
import type { FixedPointJob } from './schema.js';

export const scanFixedPoint: (
  job: FixedPointJob,
  signal?: AbortSignal,
) => Promise<Scan<FixedPointInput>> = () =>
  Promise.reject(new Error('This kind has no method yet.'));
