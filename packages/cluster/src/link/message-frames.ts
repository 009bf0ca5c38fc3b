// A message opens with a binary frame that holds four bytes of length, a MessagePack envelope and, if
// it is short, the payload. A long payload follows in frames of its own.
import type { LinkMessage, Payloads } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import * as z from 'zod';
import { decode, encode } from '../wire/codec.js';
import { count } from '../wire/protocol.js';

/** The longest frame. Pings and errors can pass between two. */
export const FRAME_BYTES = 1 << 21;
/** A payload up to this many bytes shares its envelope's frame. */
const SHORT_BYTES = 1 << 12;

const envelope = z.object({
  length: count.max(2 ** 32),
  header: z.object({
    sequence: count,
    operation: z.string(),
    verdict: z.number(),
    lengths: z.array(count).optional(),
  }),
});

/** Those of a long payload are views of it. */
export function framesOf({ header, payload }: LinkMessage): Buffer[] {
  const packed = encode({ header, length: payload.length });
  const size = Buffer.allocUnsafe(4);
  size.writeUInt32LE(packed.length);
  const { byteLength } = payload;
  if (byteLength <= SHORT_BYTES)
    return [Buffer.concat([size, packed, bytesOf(payload, 0, byteLength)])];
  const frames: Buffer[] = [Buffer.concat([size, packed])];
  for (let start = 0; start < byteLength; start += FRAME_BYTES)
    frames.push(bytesOf(payload, start, Math.min(FRAME_BYTES, byteLength - start)));
  return frames;
}

/** Puts messages together from their frames. */
export class Assembly {
  private frame: Buffer = Buffer.alloc(0);
  private arriving?: LinkMessage;
  private filled = 0;

  constructor(private readonly payloads: Payloads) {}

  /** Where the next frame, of so many bytes, belongs. */
  begin(length: number): Buffer {
    if (length > FRAME_BYTES) throw new ProxfleetError('internal', 'A node sent too long a frame.');
    if (!this.arriving) return (this.frame = Buffer.allocUnsafe(length));
    const { payload } = this.arriving;
    if (this.filled + length > payload.byteLength) {
      throw new ProxfleetError('internal', 'A node sent more numbers than it announced.');
    }
    this.filled += length;
    return bytesOf(payload, this.filled - length, length);
  }

  /** That frame is in its place. Gives the message that it completes, if any. */
  end(): LinkMessage | undefined {
    if (!this.arriving) {
      const { frame } = this;
      const end = 4 + frame.readUInt32LE();
      const { header, length } = decode(frame.subarray(4, end), envelope, "A node's message");
      [this.arriving, this.filled] = [{ header, payload: this.payloads.allocate(length) }, 0];
      this.begin(frame.length - end).set(frame.subarray(end));
    }
    const message = this.arriving;
    if (this.filled < message.payload.byteLength) return undefined;
    this.arriving = undefined;
    return message;
  }
}

function bytesOf(values: Float64Array, start: number, length: number): Buffer {
  return Buffer.from(values.buffer, values.byteOffset + start, length);
}
