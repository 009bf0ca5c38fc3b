import { sharedArray } from '@proxfleet/core/internal';

const ORIGIN = performance.timeOrigin;

/** Milliseconds, on a clock that a process's threads share. */
export const now = (): number => ORIGIN + performance.now();

// A rank's dial has a cache line to itself.
const DIAL = 8;
const [STARTED, STOPPED, WAITED, WAITING_SINCE] = [0, 1, 2, 3];

/**
 * Splits a rank's time into computing and waiting. The rank works it, and the main thread reads it
 * in shared memory, so a rank that is stuck in either state shows at once. It decides nothing.
 */
export class Stopwatch {
  private readonly dial: Float64Array;

  constructor(dials: Float64Array, thread: number) {
    this.dial = dials.subarray(DIAL * thread, DIAL * (thread + 1));
  }

  static dials(threads: number): Float64Array {
    return sharedArray(Float64Array, DIAL * threads);
  }

  start(): void {
    this.dial[STARTED] = now();
  }

  stop(): void {
    this.dial[STOPPED] = now();
  }

  beginWait(): void {
    this.dial[WAITING_SINCE] = now();
  }

  endWait(): void {
    const { dial } = this;
    const since = dial[WAITING_SINCE];
    dial[WAITING_SINCE] = 0;
    dial[WAITED] += now() - since;
  }

  /** In seconds. A reading that races with the end of a wait may miss that one wait. */
  read(): { computing: number; waiting: number } {
    const [started, stopped, waited, since] = this.dial;
    const end = stopped || now();
    const all = started && Math.max(0, end - started);
    const waiting = Math.min(all, waited + (since && Math.max(0, end - since)));
    const seconds = (milliseconds: number) => Math.round(1000 * milliseconds) / 1e6;
    return { computing: seconds(all - waiting), waiting: seconds(waiting) };
  }
}
