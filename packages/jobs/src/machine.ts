import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';

/** The cores that this process may use, by its affinity mask and its cgroup's quota. */
export function allowedCores(): number {
  let quota = Infinity;
  try {
    // "QUOTA PERIOD" in microseconds, or "max PERIOD". Node 20 does not look at it.
    const [allowed, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    quota = Math.ceil(allowed / period) || Infinity;
  } catch {
    // No cgroup v2 here, so no quota.
  }
  return Math.min(availableParallelism(), quota);
}

/** In bytes. */
export function allowedMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
