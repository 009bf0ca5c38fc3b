import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * Gives back the memory of large buffers that this thread is done with. V8 collects when its own
 * heap fills, and a node's threads put little there and much in shared buffers.
 */
export function collectGarbage(): void {
  // The flag is the whole process's, so another thread may clear it too soon.
  for (let attempt = 0; !collect && attempt < 10; attempt++) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as typeof collect;
    // Under changed flags, later threads could use no code cache.
    setFlagsFromString('--no-expose-gc');
  }
  collect?.();
}
