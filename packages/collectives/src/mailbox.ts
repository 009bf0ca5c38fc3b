import type { LinkMessage } from './link.js';

/** Holds the messages from one peer until they are asked for. For those who write a `Link`. */
export class Mailbox {
  private readonly messages: LinkMessage[] = [];
  private readonly waiting: { resolve(message: LinkMessage): void; reject(error: Error): void }[] =
    [];
  private failure?: Error;

  get size(): number {
    return this.messages.length;
  }

  put(message: LinkMessage): void {
    const receiver = this.waiting.shift();
    if (receiver) receiver.resolve(message);
    else this.messages.push(message);
  }

  /** Messages that came before a failure are still delivered: their sender may simply have finished. */
  take(): Promise<LinkMessage> {
    const message = this.messages.shift();
    if (message) return Promise.resolve(message);
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  fail(error: Error): void {
    this.failure ??= error;
    for (const receiver of this.waiting.splice(0)) receiver.reject(this.failure);
  }
}
