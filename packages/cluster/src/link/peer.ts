import { Mailbox, type LinkMessage } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import type { WebSocket } from 'ws';
import * as z from 'zod';
import { discard } from '../garbage.js';
import { check, decode, encode } from '../wire/codec.js';
import { hangUp } from '../wire/line.js';
import { count, errorRecord } from '../wire/protocol.js';

/** Numbers in one frame. Neither end buffers much, and pings and errors can pass between two. */
const PIECE = 1 << 15;
/** Pieces handed to the socket before waiting for it. */
const WINDOW = 8;
/** A payload up to this long shares its header's frame, which saves a write. */
const SHORT = 1 << 10;
/** With this many bytes of whole messages untaken, reading stops and the sender must wait. */
const UNREAD_BYTES = 8 * 2 ** 20;

export const FRAME_BYTES = 8 * PIECE + (1 << 20);

const envelope = z.object({
  length: count.max(2 ** 32),
  header: z.object({
    sequence: count,
    operation: z.string(),
    verdict: z.number(),
    lengths: z.array(count).optional(),
  }),
});

/**
 * The messages to and from one other node. A message opens with a binary frame that holds four
 * bytes of length, a MessagePack envelope and, if it is short, the payload; a long payload follows
 * in frames of its own. A text frame is an error in JSON, and may come between any two.
 */
export class Peer {
  private readonly mailbox = new Mailbox();
  private unread = 0;
  private arriving?: LinkMessage & { filled: number };
  /** The memory of the payload that the caller holds, and of the one before. */
  private lent?: ArrayBufferLike;
  private spare?: ArrayBufferLike;
  private sending: Promise<unknown> = Promise.resolve();
  private failure?: ProxfleetError;
  private readonly blocked = new Set<(error: Error) => void>();

  constructor(
    private readonly socket: WebSocket,
    /** Called with the error that the other node reports, or that its frames cause. */
    onFailure: (error: ProxfleetError) => void,
    /** Makes the error for using a connection that has closed. */
    private readonly lost: () => ProxfleetError,
  ) {
    socket.on('message', (frame: Buffer, binary) => {
      try {
        if (!binary) throw revive(frame);
        if (!this.failure) this.accept(frame);
        discard(frame.length);
      } catch (thrown) {
        onFailure(ProxfleetError.from(thrown));
      }
    });
    // The other node may just have finished, so this fails only those who still need it.
    socket.on('close', () => this.stop(lost()));
    socket.resume();
  }

  send(message: LinkMessage): Promise<void> {
    const sent = this.sending.then(() => this.transmit(message));
    this.sending = sent.catch(() => {});
    return sent;
  }

  async receive(): Promise<LinkMessage> {
    if (this.lent && this.lent.byteLength > (this.spare?.byteLength ?? 0)) this.spare = this.lent;
    this.lent = undefined;
    const message = await this.mailbox.take();
    this.lent = message.payload.buffer;
    this.unread -= weight(message);
    if (this.unread < UNREAD_BYTES && this.socket.isPaused) this.socket.resume();
    return message;
  }

  /** Ends all waiting on this side, and tells the other node why. */
  fail(error: ProxfleetError): void {
    if (this.socket.readyState === this.socket.OPEN) {
      this.socket.send(JSON.stringify({ ...error.toJSON(), message: error.message.slice(0, 1e4) }));
    }
    this.stop(error);
  }

  close(): Promise<void> {
    return hangUp(this.socket);
  }

  private stop(error: ProxfleetError): void {
    this.failure ??= error;
    this.mailbox.fail(this.failure);
    for (const reject of this.blocked) reject(this.failure);
  }

  private async transmit({ header, payload }: LinkMessage): Promise<void> {
    const packed = encode({ header, length: payload.length });
    const size = Buffer.allocUnsafe(4);
    size.writeUInt32LE(packed.length);
    if (payload.length <= SHORT) return this.write([Buffer.concat([size, packed, bytes(payload)])]);
    const frames: Uint8Array[] = [Buffer.concat([size, packed])];
    for (let start = 0; start < payload.length; start += PIECE) {
      frames.push(bytes(payload.subarray(start, start + PIECE)));
      if (frames.length >= WINDOW) await this.write(frames.splice(0));
    }
    if (frames.length > 0) await this.write(frames);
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
      frames.forEach((frame, k) =>
        this.socket.send(frame, k + 1 < frames.length ? undefined : written),
      );
    });
  }

  private accept(frame: Buffer): void {
    if (!this.arriving) {
      const end = 4 + frame.readUInt32LE();
      const { header, length } = decode(frame.subarray(4, end), envelope, "A node's message");
      this.arriving = { header, payload: this.allocate(length), filled: 0 };
      frame = frame.subarray(end);
    }
    const { header, payload, filled } = this.arriving;
    if (filled + frame.length > payload.byteLength) {
      throw new ProxfleetError('internal', 'A node sent more numbers than it announced.');
    }
    new Uint8Array(payload.buffer, filled, frame.length).set(frame);
    this.arriving.filled += frame.length;
    if (this.arriving.filled < payload.byteLength) return;
    this.unread += weight(this.arriving);
    this.arriving = undefined;
    this.mailbox.put({ header, payload });
    if (this.unread >= UNREAD_BYTES && this.mailbox.size > 0) this.socket.pause();
  }

  private allocate(length: number): Float64Array {
    const { spare } = this;
    if (!spare || spare.byteLength < 8 * length) return new Float64Array(length);
    this.spare = undefined;
    return new Float64Array(spare, 0, length);
  }
}

/** An empty message takes memory too. */
function weight({ payload }: LinkMessage): number {
  return payload.byteLength + 256;
}

function bytes(values: Float64Array): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function revive(frame: Buffer): ProxfleetError {
  const { code, message } = check(JSON.parse(String(frame)), errorRecord, "A node's error");
  return new ProxfleetError(code, message);
}
