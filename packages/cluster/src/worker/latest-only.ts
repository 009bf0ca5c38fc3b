/** Hands values to a slow `deliver` one at a time. Of those that come meanwhile, only the last is kept. */
export class LatestOnly<T> {
  /** Resolves when nothing that was offered so far is waiting. */
  delivered = Promise.resolve();
  private next?: { value: T };
  private busy = false;

  /** `deliver` must not reject. */
  constructor(private readonly deliver: (value: T) => Promise<unknown>) {}

  offer(value: T): void {
    this.next = { value };
    if (!this.busy) this.delivered = this.drain();
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.next) {
      const { value } = this.next;
      this.next = undefined;
      await this.deliver(value);
    }
    this.busy = false;
  }
}
