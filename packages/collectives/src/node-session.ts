import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { ProxfleetError } from '@proxfleet/core';
import { Exchange } from './exchange.js';
import { Gate } from './gate.js';
import type { Link } from './link.js';
import type { RankMessage } from './seat.js';

/** The main thread's side of one solve: it serves the ranks' messages and spreads a failure. */
export class NodeSession {
  readonly gate = new Gate();
  /** Resolves with the first failure that is a cause, and not just another one's echo. */
  readonly failed: Promise<ProxfleetError>;
  private failure?: ProxfleetError;
  private announce: (error: ProxfleetError) => void = () => {};
  private readonly exchange?: Exchange;
  private readonly ports: MessagePort[] = [];

  constructor(
    private readonly link: Link | undefined,
    private readonly onNews: (news: unknown) => void,
  ) {
    this.exchange = link && new Exchange(link);
    this.failed = new Promise((resolve) => (this.announce = resolve));
  }

  listen(port: MessagePort): void {
    this.ports.push(port);
    port.on('message', (message: RankMessage) => this.serve(port, message));
  }

  fail(thrown: unknown): void {
    if (this.failure) return;
    this.failure = ProxfleetError.from(thrown);
    this.gate.abort();
    this.link?.fail(this.failure);
    this.announce(this.failure);
  }

  /** Delivers the last news, meets the other nodes once more, and gives the bytes that all sent. */
  async finish(): Promise<number> {
    for (const port of this.ports) {
      for (let next; (next = receiveMessageOnPort(port));) {
        this.serve(port, next.message as RankMessage);
      }
    }
    const bytes = Float64Array.of(this.exchange?.bytesSent ?? 0);
    if (!this.failure) await this.exchange?.finish(bytes).catch((error) => this.fail(error));
    if (this.failure) throw this.failure;
    return bytes[0];
  }

  close(): void {
    for (const port of this.ports) port.close();
  }

  private serve(port: MessagePort, message: RankMessage): void {
    this.answer(port, message).catch((error) => this.fail(error));
  }

  private async answer(port: MessagePort, message: RankMessage): Promise<void> {
    if (message.type === 'news') return this.onNews(message.news);
    if (!this.exchange) throw new ProxfleetError('internal', 'Several nodes need a link.');
    const { values } = message;
    if (message.type === 'exchange') {
      await this.exchange.withNeighbours(values);
    } else if (message.type === 'allgather') {
      port.postMessage(
        await this.exchange.allgather({ values, lengths: message.lengths }, message.verdict),
      );
    } else {
      const agreed = await this.exchange.allreduce(values, message.reduction, message.verdict);
      new Float64Array(values.buffer)[values.length] = agreed;
    }
    this.gate.reply();
  }
}
