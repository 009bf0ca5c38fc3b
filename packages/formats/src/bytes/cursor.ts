import type { Run } from '@proxfleet/core/internal';
import { pace } from '../pace.js';
import { refusal } from '../refusal.js';

export type Piece =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

/** Bytes or numbers that can be streamed any number of times. */
export interface Sequence<T extends Piece = Piece> {
  /** Where they come from, for messages. */
  name: string;
  /** Whether `pieces` may be given a `start` other than 0. */
  seekable: boolean;
  /** A piece is valid only until the next one is asked for. */
  pieces(signal?: AbortSignal, start?: number): AsyncIterable<T> | Iterable<T>;
  /** @internal Where the items are floats of this width, which an array can take as they are. */
  floats?: { precision: number; readRuns: ReadRuns };
}

/** Reads runs of items end to end into `out`, with no copy. */
export type ReadRuns = (
  runs: readonly Run[],
  out: ArrayBufferView,
  signal?: AbortSignal,
) => Promise<void>;

/** A gap shorter than this is cheaper to read through than to seek over. */
const SEEK_GAP = 2 ** 18;

/** Reads a sequence forwards, in lengths of the caller's choice. */
export class Cursor<T extends Piece = Piece> {
  position = 0;
  private iterator?: AsyncIterator<T> | Iterator<T>;
  private held?: T;

  constructor(
    private readonly sequence: Sequence<T>,
    private readonly signal?: AbortSignal,
  ) {}

  /** Up to `most` items; nothing at the end. */
  async next(most = Infinity): Promise<T | undefined> {
    if (!this.iterator) {
      const pieces = this.sequence.pieces(this.signal, this.position);
      this.iterator =
        Symbol.asyncIterator in pieces ? pieces[Symbol.asyncIterator]() : pieces[Symbol.iterator]();
    }
    while (!this.held?.length) {
      await pace(this.signal);
      const step = await this.iterator.next();
      if (step.done) return undefined;
      this.held = step.value;
    }
    const piece = this.held.subarray(0, Math.min(most, this.held.length)) as T;
    this.held = this.held.subarray(piece.length) as T;
    this.position += piece.length;
    return piece;
  }

  /** From one up to `wanted` items, which the file has promised. */
  async expect(wanted: number): Promise<T> {
    const piece = await this.next(wanted);
    if (piece) return piece;
    const counts = `${this.position + wanted} are needed, and it ends after ${this.position}`;
    throw refusal(this.sequence.name, `the data is cut short: ${counts}.`);
  }

  async fill<Out extends Piece>(out: Out): Promise<Out> {
    for (let filled = 0; filled < out.length;) {
      const piece = await this.expect(out.length - filled);
      out.set(piece, filled);
      filled += piece.length;
    }
    return out;
  }

  async skipTo(position: number): Promise<void> {
    if (this.sequence.seekable && position - this.position > (this.held?.length ?? 0) + SEEK_GAP) {
      await this.close();
      this.position = position;
    }
    while (this.position < position) await this.expect(position - this.position);
  }

  /** Reads on to the end, where checksums and counts are tested, unless that could be skipped. */
  async finish(): Promise<void> {
    while ((await this.next()) && !this.sequence.seekable);
  }

  async close(): Promise<void> {
    await this.iterator?.return?.();
    this.iterator = this.held = undefined;
  }
}

export async function withCursor<T extends Piece, Result>(
  sequence: Sequence<T>,
  signal: AbortSignal | undefined,
  use: (cursor: Cursor<T>) => Promise<Result>,
): Promise<Result> {
  const cursor = new Cursor(sequence, signal);
  try {
    return await use(cursor);
  } finally {
    await cursor.close();
  }
}

/** Runs of things that each take `width` items, as runs of items. */
export function scaled(runs: readonly Run[], width: number): Run[] {
  return runs.map(([start, end]) => [start * width, end * width]);
}

/** Gives `take` the items in some rising runs, piece by piece. */
export function streamRuns(
  sequence: Sequence,
  runs: readonly Run[],
  take: (piece: Piece) => void,
  signal?: AbortSignal,
): Promise<void> {
  return withCursor(sequence, signal, async (cursor) => {
    for (const [start, end] of runs) {
      await cursor.skipTo(start);
      while (cursor.position < end) take(await cursor.expect(end - cursor.position));
    }
    await cursor.finish();
  });
}
