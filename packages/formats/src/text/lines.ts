import { formatBytes } from '@proxfleet/core/internal';
import type { Sequence } from '../bytes/cursor.js';
import { LIMITS } from '../limits.js';
import { atLine, refusal } from '../refusal.js';

/** Whole lines of a text. */
export interface Lines {
  text: Buffer;
  /** The number of the first line, from 1. The consumer moves it on. */
  line: number;
  /** A consumer lowers this to be given the rest of `text` again, with more after it. */
  used: number;
}

const [LF, CR] = Buffer.from('\n\r');

/** The end of the last whole line. A CR in the last place may be half of a CRLF. */
function lastBreak(text: Buffer): number {
  return text.lastIndexOf(LF) + 1 || text.subarray(0, -1).lastIndexOf(CR) + 1;
}

/**
 * Cuts a text into runs of whole lines. The same object is yielded each time, and its text
 * lasts while the next is in use.
 */
async function* wholeLines(
  source: Sequence<Uint8Array>,
  signal?: AbortSignal,
): AsyncGenerator<Lines> {
  let [buffer, other] = [Buffer.alloc(0), Buffer.alloc(0)];
  let filled = 0;
  // Waiting until an unfinished line has doubled keeps the time linear.
  let wanted = 0;
  const lines: Lines = { text: buffer, line: 1, used: 0 };
  const offer = (end: number) => Object.assign(lines, { text: buffer.subarray(0, end), used: end });

  for await (const piece of source.pieces(signal)) {
    if (buffer.length < filled + piece.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (filled + piece.length));
      buffer.copy(larger, 0, 0, filled);
      buffer = larger;
    }
    buffer.set(piece, filled);
    filled += piece.length;
    if (filled < wanted) continue;
    if (offer(lastBreak(buffer.subarray(0, filled))).used > 0) {
      yield lines;
      if (other.length < buffer.length) other = Buffer.allocUnsafeSlow(buffer.length);
      filled = buffer.copy(other, 0, lines.used, filled);
      [buffer, other] = [other, buffer];
    }
    wanted = Math.min(2 * filled, LIMITS.lineBytes + 1);
    if (filled > LIMITS.lineBytes) {
      const cause = `the line is longer than the limit of ${formatBytes(LIMITS.lineBytes)}`;
      throw refusal(atLine(source.name, lines.line), `${cause}, or a quote in it never closes.`);
    }
  }
  if (filled === 0) return;
  yield offer(filled);
  if (lines.used < filled)
    throw refusal(atLine(source.name, lines.line), 'a quote opens here and never closes.');
}

/**
 * Gives what `split` makes of each run of whole lines. The next run is split while the caller works
 * on this one, so `split` has two sets of outputs, which it is to use by `turn`.
 */
export async function* splitAhead<Block>(
  source: Sequence<Uint8Array>,
  split: (lines: Lines, turn: number) => Promise<Block>,
  signal?: AbortSignal,
): AsyncGenerator<Block> {
  const ready: Block[] = [];
  let turn = 0;
  try {
    for await (const lines of wholeLines(source, signal)) {
      const splitting = split(lines, (turn ^= 1));
      // It may fail after the caller has left.
      splitting.catch(() => undefined);
      yield* ready.splice(0);
      ready.push(await splitting);
    }
  } catch (thrown) {
    // A fault in the earlier lines is the one to report.
    yield* ready;
    throw thrown;
  }
  yield* ready;
}
