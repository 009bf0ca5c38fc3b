import { ProxfleetError, sharedArray } from '@proxfleet/core/internal';

// Each word has a cache line to itself.
const ARRIVED = 0;
const GENERATION = 16;
const SLEEPERS = 32;
const REPLIES = 48;
const ABORTED = 64;

const LEAST_SPINS = 16;
const MOST_SPINS = 1 << 16;

/** Where a node's ranks wait: for each other, and the leader for the main thread. */
export class Gate {
  private spins = LEAST_SPINS;

  /** With `crowded` (more ranks than cores) a spinning rank would hold up the one it waits for. */
  constructor(
    readonly words: Int32Array = sharedArray(Int32Array, ABORTED + 1),
    private readonly crowded = false,
  ) {
    if (!crowded) this.spins = MOST_SPINS;
  }

  /** Returns when `size` ranks have arrived. */
  barrier(size: number): void {
    const { words } = this;
    const generation = Atomics.load(words, GENERATION);
    if (Atomics.add(words, ARRIVED, 1) === size - 1) {
      Atomics.store(words, ARRIVED, 0);
      this.advance(GENERATION);
      this.checkAlive();
    } else {
      this.awaitChange(GENERATION, generation);
    }
  }

  /** Runs `ask`, then waits until the main thread calls `reply`. */
  request(ask: () => void): void {
    const replies = Atomics.load(this.words, REPLIES);
    ask();
    this.sleep(REPLIES, replies);
  }

  reply(): void {
    this.advance(REPLIES);
  }

  /** Makes every wait, now or later, throw. */
  abort(): void {
    Atomics.store(this.words, ABORTED, 1);
    this.advance(GENERATION);
    this.advance(REPLIES);
  }

  private advance(word: number): void {
    Atomics.add(this.words, word, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, word);
  }

  /** Spins, then sleeps. The spin grows while it pays and shrinks while it does not. */
  private awaitChange(word: number, value: number): void {
    for (let spin = 0; spin < this.spins; spin++) {
      if (Atomics.load(this.words, word) === value) continue;
      if (!this.crowded) this.spins = Math.min(MOST_SPINS, 2 * this.spins);
      return this.checkAlive();
    }
    const start = performance.now();
    this.sleep(word, value);
    // A wait hardly longer than waking up would have been cheaper as a spin.
    const brief = !this.crowded && performance.now() - start < 0.04;
    this.spins = Math.min(
      MOST_SPINS,
      Math.max(LEAST_SPINS, brief ? 2 * this.spins : this.spins >> 1),
    );
  }

  private sleep(word: number, value: number): void {
    // `value` was read before this check, so an abort after it changes the word and ends the wait.
    this.checkAlive();
    Atomics.add(this.words, SLEEPERS, 1);
    while (Atomics.load(this.words, word) === value) Atomics.wait(this.words, word, value);
    Atomics.sub(this.words, SLEEPERS, 1);
    this.checkAlive();
  }

  private checkAlive(): void {
    if (Atomics.load(this.words, ABORTED)) {
      throw new ProxfleetError('aborted', 'Stopped because another rank failed.');
    }
  }
}
