import { sharedArray } from '@proxfleet/core/internal';

/** Up to this many numbers, fresh memory and a copy for each rank cost next to nothing. */
const SHORT = 1 << 9;
/** Numbers in the least buffer for anything longer. Only the pages that are written take memory. */
const ROOM = 1 << 22;

/**
 * A shared array with room for `length` numbers and for most that may follow. A fresh page costs
 * more than sending its contents, so one buffer should last as messages grow.
 */
export function roomFor(length: number): Float64Array {
  return sharedArray(Float64Array, Math.max(ROOM, 2 * length));
}

/** Memory for the payloads that a `Link` receives. Ranks read the long ones in place. */
export class Payloads {
  private spare?: ArrayBufferLike;

  allocate(length: number): Float64Array {
    if (length <= SHORT) return new Float64Array(length);
    const { spare } = this;
    if (!spare || spare.byteLength < 8 * length) return roomFor(length).subarray(0, length);
    this.spare = undefined;
    return new Float64Array(spare, 0, length);
  }

  /** Takes back a payload that nobody will read again. */
  recycle({ buffer, length }: Float64Array): void {
    if (length > SHORT && buffer.byteLength >= (this.spare?.byteLength ?? 0)) this.spare = buffer;
  }
}
