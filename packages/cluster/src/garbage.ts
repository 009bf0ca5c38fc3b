import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * Gives the last shard's memory back before the next is loaded. V8 collects when its own heap fills,
 * and a node's main thread puts little there and much in buffers.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
    // Under changed flags, later threads could use no code cache.
    setFlagsFromString('--no-expose-gc');
  }
  collect();
}
