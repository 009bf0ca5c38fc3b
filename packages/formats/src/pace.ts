import { setImmediate } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';

const TURN_MILLISECONDS = 20;
let turnStart = 0;

/** Called between pieces of work: lets timers and signals run, and stops if the caller gave up. */
export async function pace(signal?: AbortSignal): Promise<void> {
  if (performance.now() - turnStart > TURN_MILLISECONDS) {
    await setImmediate();
    turnStart = performance.now();
  }
  if (signal?.aborted)
    throw new ProxfleetError('aborted', 'Reading was cancelled.', { cause: signal.reason });
}

/** Runs `work` over 0 … length − 1 in ranges short enough to keep the event loop turning. */
export async function paced(
  length: number,
  signal: AbortSignal | undefined,
  work: (from: number, to: number) => void,
): Promise<void> {
  for (let from = 0; from < length; from += 2 ** 20) {
    work(from, Math.min(length, from + 2 ** 20));
    await pace(signal);
  }
}
