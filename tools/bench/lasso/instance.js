import { join } from 'node:path';
import { cacheFolder, python } from '../measure.js';

export const INSTANCES = ['wide', 'tall', 'text', 'coherent'];

/** Makes an instance unless it is cached. `PROXFLEET_BENCH_SEED` gives another draw. */
export function lassoInstance(name) {
  if (!INSTANCES.includes(name)) throw new Error(`the instances are ${INSTANCES.join(', ')}.`);
  const seed = process.env.PROXFLEET_BENCH_SEED ?? '1';
  const folder = cacheFolder(`${name}-${seed}`);
  const facts = python(new URL('instances.py', import.meta.url), [name, folder, seed]);
  return { ...facts, folder, job: join(folder, 'job.json') };
}
