import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// V8 collects when its own heap fills. A node's main thread puts little there and much in buffers,
// which would stay long after their use.

type Collector = (options?: { type: 'minor' }) => void;
let collector: Collector | undefined;

function collect(): Collector {
  if (collector) return collector;
  setFlagsFromString('--expose-gc');
  collector = runInNewContext('gc') as Collector;
  // Under changed flags, later threads could use no code cache.
  setFlagsFromString('--no-expose-gc');
  return collector;
}

/** Gives the last shard's memory back before the next is loaded. */
export function collectGarbage(): void {
  collect()();
}

const DISCARD_BYTES = 4 * 2 ** 20;
let discarded = 0;

/** Counts bytes of buffers that were used once, and now and then frees them, which is quick. */
export function discard(bytes: number): void {
  if ((discarded += bytes) < DISCARD_BYTES) return;
  discarded = 0;
  collect()({ type: 'minor' });
}
