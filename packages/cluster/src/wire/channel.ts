import { ProxfleetError } from '@proxfleet/core';
import type { z } from 'zod';
import { decode, encode } from './codec.js';
import { hangUp, watchSilence, type Line } from './line.js';
import { MESSAGE_BYTES } from './protocol.js';

const POLICY_VIOLATION = 1008;

/** Checked messages to and from a coordinator. A message that breaks the schema ends the channel. */
export class Channel<Incoming, Outgoing> {
  /** Resolves, with the reason, when no more messages will be delivered. */
  readonly closed: Promise<string>;
  private end: (reason: string) => void = () => {};
  private open = true;

  constructor(
    private readonly line: Line,
    schema: z.ZodType<Incoming>,
    onMessage: (message: Incoming) => void,
  ) {
    const { socket } = line;
    this.closed = new Promise((resolve) => {
      this.end = (reason) => {
        this.open = false;
        resolve(reason);
      };
    });
    socket.on('message', (bytes: Buffer) => {
      try {
        if (this.open) onMessage(decode(bytes, schema, 'A message'));
      } catch (thrown) {
        void this.close(ProxfleetError.from(thrown).message, POLICY_VIOLATION);
      }
    });
    socket.on('error', (error) => void this.close(error.message));
    socket.on('close', (_, reason) => this.end(String(reason) || 'the connection closed'));
    socket.resume();
  }

  /** Bytes that the other end has yet to take. */
  get backlog(): number {
    return this.line.socket.bufferedAmount;
  }

  /** Does nothing once closed: `closed` is where that is handled. */
  send(message: Outgoing): void {
    if (!this.open) return;
    if (this.backlog > 4 * MESSAGE_BYTES) this.drop('it does not read its messages');
    else this.line.socket.send(encode(message));
  }

  /** Drops the connection after `seconds` times `patience()` of silence. */
  expectLife(seconds: number, patience?: () => number): void {
    watchSilence(this.line, seconds, () => this.drop('it fell silent'), patience);
  }

  close(reason: string, code?: number): Promise<void> {
    this.end(reason);
    return hangUp(this.line.socket, code, reason);
  }

  drop(reason: string): void {
    this.end(reason);
    this.line.socket.terminate();
  }
}
