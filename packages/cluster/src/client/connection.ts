import { ProxfleetError } from '@proxfleet/core';
import { Channel } from '../wire/channel.js';
import {
  fromClient,
  toClient,
  type Answer,
  type ClusterEvent,
  type FromClient,
  type Question,
  type ToClient,
} from '../wire/client-messages.js';
import { check } from '../wire/codec.js';
import { dial } from '../wire/dial.js';
import type { Endpoint } from '../wire/endpoint.js';
import type { Line } from '../wire/line.js';
import { MESSAGE_BYTES } from '../wire/protocol.js';

const SILENCE_SECONDS = 30;

/** One connection of a client. When it drops, whatever used it fails with the code `aborted`. */
export class Connection {
  readonly listeners = new Set<(event: ClusterEvent) => void>();
  /** Aborts when the connection drops. */
  readonly signal: AbortSignal;
  private readonly channel: Channel<ToClient, FromClient>;
  private readonly pending = new Map<number, (answer: Answer) => void>();
  private requests = 0;

  private constructor(line: Line, origin: string) {
    const controller = new AbortController();
    this.signal = controller.signal;
    this.channel = new Channel(line, toClient, (message) => {
      if ('event' in message) this.listeners.forEach((listener) => listener(message.event));
      else this.pending.get(message.request)?.(message.answer);
    });
    this.channel.expectLife(SILENCE_SECONDS);
    void this.channel.closed.then((reason) => {
      const error = new ProxfleetError('aborted', `Lost the coordinator at ${origin}: ${reason}.`);
      controller.abort(error);
      for (const answer of this.pending.values()) answer({ type: 'error', error });
    });
  }

  static async open({ origin, token, ca }: Endpoint, signal: AbortSignal): Promise<Connection> {
    const line = await dial(
      `${origin}/client`,
      token,
      { ca, maxPayload: 8 * MESSAGE_BYTES },
      signal,
    );
    return new Connection(line, origin);
  }

  async ask<Type extends Answer['type']>(
    question: Question,
    ...expected: Type[]
  ): Promise<Extract<Answer, { type: Type }>> {
    this.signal.throwIfAborted();
    const request = this.requests++;
    // Checked here too: the coordinator would just hang up, and the client would ask again.
    const message = check({ request, question }, fromClient, 'The request');
    const answer = await new Promise<Answer>((resolve) => {
      this.pending.set(request, resolve);
      this.channel.send(message);
    });
    this.pending.delete(request);
    if (answer.type === 'error') throw new ProxfleetError(answer.error.code, answer.error.message);
    if (expected.includes(answer.type as Type)) return answer as Extract<Answer, { type: Type }>;
    throw new ProxfleetError('internal', `The coordinator answered with "${answer.type}".`);
  }

  /** Aborts when the connection drops, or `signal` does. */
  until(signal?: AbortSignal): AbortSignal {
    return AbortSignal.any(signal ? [this.signal, signal] : [this.signal]);
  }

  close(): Promise<void> {
    return this.channel.close('the client closed');
  }
}
