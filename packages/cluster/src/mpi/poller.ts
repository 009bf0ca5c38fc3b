import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';

// All in milliseconds.
/** How often to look for news while nobody waits. */
const IDLE = 20;
/** How long to spin for a message, and for the next piece of a transfer, which moves only if polled. */
const SPIN = 0.3;
const TRANSFER_SPIN = 500;
/** The event loop is never held up for longer. */
const BREATH = 1;
/** A nap is this share of the wait so far, so that it lengthens no wait by more. */
const NAP_SHARE = 1 / 16;

const PILLOW = new Int32Array(new SharedArrayBuffer(4));

export interface Polled {
  /** Says whether anything happened. */
  poll(): boolean;
  isTransferring(): boolean;
  yieldCore(): void;
  onError(thrown: unknown): void;
}

/**
 * MPI has nothing that an event loop could wait on, so it must be polled. This polls hard only at
 * the start of a wait, when the node's ranks are themselves asleep in a collective.
 */
export class Poller {
  private waits = 0;
  private running = false;
  private quietSince = 0;
  private stopped = false;
  private wake = () => {};
  private readonly timer = setInterval(() => void this.run(), IDLE);

  constructor(private readonly polled: Polled) {}

  /** Polls until `event` settles. */
  async until<T>(event: Promise<T>): Promise<T> {
    this.waits++;
    this.quietSince = performance.now();
    this.wake();
    void this.run();
    try {
      return await event;
    } finally {
      this.waits--;
    }
  }

  stop(): void {
    this.stopped = true;
    clearInterval(this.timer);
  }

  private async run(): Promise<void> {
    if (this.running) return;
    this.running = true;
    try {
      let breathed = performance.now();
      for (;;) {
        // Lets whoever was just served count as waiting no more, or post its next message.
        await Promise.resolve();
        if (this.stopped) return;
        const moved = this.polled.poll();
        const time = performance.now();
        if (moved) this.quietSince = time;
        else if (this.waits === 0 && !this.polled.isTransferring()) return;
        const nap = moved ? 0 : this.pause(time - this.quietSince);
        if (nap === 0 && time - breathed < BREATH) continue;
        await (nap === 0 ? breathe() : this.doze(nap));
        breathed = performance.now();
      }
    } catch (thrown) {
      this.stop();
      this.polled.onError(thrown);
    } finally {
      this.running = false;
    }
  }

  /** Takes a pause that is too short for a timer. Returns the length of one that is not. */
  private pause(quiet: number): number {
    const nap = Math.min(IDLE, NAP_SHARE * quiet);
    if (quiet < (this.polled.isTransferring() ? TRANSFER_SPIN : SPIN)) this.polled.yieldCore();
    else if (nap < BREATH) Atomics.wait(PILLOW, 0, 0, nap);
    else return nap;
    return 0;
  }

  private doze(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      void sleep(milliseconds).then(resolve);
    });
  }
}
