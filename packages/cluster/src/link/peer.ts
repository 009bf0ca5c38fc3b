import { Mailbox, Payloads, type LinkMessage } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import { check } from '../wire/codec.js';
import { hangUp, type Line } from '../wire/line.js';
import { errorRecord } from '../wire/protocol.js';
import { divertFrames } from './divert.js';
import { Assembly, framesOf } from './message-frames.js';

/** Frames handed to the socket before waiting for it. */
const WINDOW = 2;
/** With this many bytes of whole messages untaken, reading stops and the sender must wait. */
const UNREAD_BYTES = 8 * 2 ** 20;

/**
 * The messages to and from one other node. A text frame is an error in JSON, and may come between
 * any two others.
 */
export class Peer {
  private readonly mailbox = new Mailbox();
  private unread = 0;
  private readonly payloads = new Payloads();
  private readonly assembly = new Assembly(this.payloads);
  /** The payload that the caller holds. */
  private lent?: Float64Array;
  private sending: Promise<unknown> = Promise.resolve();
  private failure?: ProxfleetError;
  private readonly blocked = new Set<(error: Error) => void>();

  constructor(
    private readonly line: Line,
    /** Called with the error that the other node reports, or that its frames cause. */
    private readonly onFailure: (error: ProxfleetError) => void,
    /** Makes the error for using a connection that has closed. */
    private readonly lost: () => ProxfleetError,
  ) {}

  /** Starts reading, which may fail at once. */
  listen(): void {
    const { socket, raw } = this.line;
    const begin = (length: number) => this.attempt(() => this.assembly.begin(length));
    const end = () => this.attempt(() => this.deliver(this.assembly.end()));
    socket.on('message', (frame: Buffer, binary) => {
      if (!binary) return this.attempt(() => this.onFailure(errorIn(frame)));
      begin(frame.length)?.set(frame);
      end();
    });
    divertFrames(raw, { begin, end });
    // The other node may just have finished, so this fails only those who still need it.
    socket.on('close', () => this.stop(this.lost()));
    socket.resume();
  }

  send(message: LinkMessage): Promise<void> {
    const sent = this.sending.then(() => this.transmit(message));
    this.sending = sent.catch(() => {});
    return sent;
  }

  async receive(): Promise<LinkMessage> {
    if (this.lent) this.payloads.recycle(this.lent);
    this.lent = undefined;
    const message = await this.mailbox.take();
    this.lent = message.payload;
    this.unread -= weight(message);
    if (this.unread < UNREAD_BYTES && this.line.socket.isPaused) this.line.socket.resume();
    return message;
  }

  /** Ends all waiting on this side, and tells the other node why. */
  fail(error: ProxfleetError): void {
    const { socket } = this.line;
    if (socket.readyState === socket.OPEN) {
      socket.send(JSON.stringify({ ...error.toJSON(), message: error.message.slice(0, 1e4) }));
    }
    this.stop(error);
  }

  close(): Promise<void> {
    return hangUp(this.line.socket);
  }

  private stop(error: ProxfleetError): void {
    this.failure ??= error;
    this.mailbox.fail(this.failure);
    for (const reject of this.blocked) reject(this.failure);
  }

  private async transmit(message: LinkMessage): Promise<void> {
    const frames = framesOf(message);
    while (frames.length > 0) await this.write(frames.splice(0, WINDOW));
  }

  /** Resolves when the system has taken the last frame, and so all of them. */
  private write(frames: Uint8Array[]): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.blocked.add(reject);
      const written = (error?: Error) => {
        this.blocked.delete(reject);
        if (error) reject(this.failure ?? this.lost());
        else resolve();
      };
      const { socket, raw } = this.line;
      raw.cork();
      frames.forEach((frame, k) => socket.send(frame, k + 1 < frames.length ? undefined : written));
      raw.uncork();
    });
  }

  /** Does a step of reading, unless the link has failed. What it throws makes the link fail. */
  private attempt<T>(step: () => T): T | undefined {
    try {
      return this.failure ? undefined : step();
    } catch (thrown) {
      return void this.onFailure(ProxfleetError.from(thrown));
    }
  }

  private deliver(message?: LinkMessage): void {
    if (!message) return;
    this.unread += weight(message);
    this.mailbox.put(message);
    if (this.unread >= UNREAD_BYTES && this.mailbox.size > 0) this.line.socket.pause();
  }
}

/** An empty message takes memory too. */
function weight({ payload }: LinkMessage): number {
  return payload.byteLength + 256;
}

function errorIn(frame: Buffer): ProxfleetError {
  const { code, message } = check(JSON.parse(String(frame)), errorRecord, "A node's error");
  return new ProxfleetError(code, message);
}
