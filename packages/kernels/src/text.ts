import { check, checkCount, checkLength } from './checks.js';
import { TextReader } from './text-reader.js';

const [SPACE, QUOTE, HASH, PERCENT, POINT, COLON] = Buffer.from(' "#%.:');
const INT32_MAX = 2 ** 31 - 1;
const MOST_WORDS = 1000;

function put(array: Float64Array | Int32Array, index: number, value: number): void {
  check(index < array.length, 'an output', 'is too short');
  array[index] = value;
}

/**
 * Splits delimited text into records of cells, and gives the number of records. A space as
 * `separator` stands for any run of spaces and tabs, and then a line that starts with % or # is
 * a comment, whose quotes mean nothing. Lines end with LF, CRLF or CR.
 *
 * Cell k ends before byte `ends[k]`. `values[k]` is its number, which may be padded or in double
 * quotes, or else NaN. Cells that are not numbers and are spelled alike share a `words[k]`, for the
 * first 1,000 spellings; all others have 0. Each record adds three running totals to `records`: cells, bytes and lines.
 * A `decimal` mark that is also the separator counts only inside quotes.
 * A last record whose quotes do not close is left unread.
 */
export function splitRecords(
  text: Uint8Array,
  separator: number,
  decimal: number,
  values: Float64Array,
  ends: Int32Array,
  words: Int32Array,
  records: Int32Array,
): number {
  check(text.length < INT32_MAX, 'text', 'is too long');
  checkCount('separator', separator, 127);
  checkCount('decimal', decimal, 127);
  checkLength('ends', ends, values.length);
  checkLength('words', words, values.length);
  const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
  const spellings = new Map<string, number>();
  const wordOf = (spelling: string) => {
    if (spellings.size < MOST_WORDS && !spellings.has(spelling))
      spellings.set(spelling, spellings.size + 1);
    return spellings.get(spelling) ?? 0;
  };
  const at = new TextReader(text);
  let count = 0;
  for (let cells = 0; !at.done; count++) {
    at.skipPadding(separator);
    const comment = separator === SPACE && (at.peek() === PERCENT || at.peek() === HASH);
    for (let first = true; ; first = false) {
      at.skipPadding(separator);
      if (separator === SPACE && !first && at.atBreak()) break;
      const start = at.position;
      const quoted = !comment && at.take(QUOTE);
      let value = at.number(quoted || decimal !== separator ? decimal : -1);
      if (quoted) {
        const inside = at.position;
        if (!at.leaveQuotes()) return count;
        if (at.position !== inside + 1) value = NaN;
      }
      if (!at.atCellEnd(separator)) {
        at.skipPadding(separator);
        for (; !at.atCellEnd(separator); at.position++) value = NaN;
      }
      put(values, cells, value);
      words[cells] = Number.isNaN(value) ? wordOf(bytes.toString('latin1', start, at.position)) : 0;
      ends[cells++] = at.position;
      if (at.atBreak()) break;
      at.position++;
    }
    at.skipBreak();
    put(records, 3 * count, cells);
    put(records, 3 * count + 1, at.position);
    put(records, 3 * count + 2, at.lines);
  }
  return count;
}

function atTokenEnd(at: TextReader): boolean {
  return at.atCellEnd() || at.peek() === HASH;
}

function finiteToken(at: TextReader): number {
  const value = at.number(POINT);
  return Number.isFinite(value) && atTokenEnd(at) ? value : NaN;
}

/**
 * Splits lines of `label index:value …` into rows, and gives their number. Comments, blank lines
 * and `qid:` tokens are passed over; a row without a label gets NaN.
 *
 * Each row adds two numbers to `rows`: the running total of entries, and its zero-based line.
 * `stop` gets the byte and the line at which reading ended: the end of the text, or the first
 * token that is malformed, is not finite or has an index past 2³¹ − 1.
 */
export function splitLibsvm(
  text: Uint8Array,
  labels: Float64Array,
  rows: Int32Array,
  values: Float64Array,
  indices: Int32Array,
  stop: Int32Array,
): number {
  check(text.length < INT32_MAX, 'text', 'is too long');
  checkLength('rows', rows, 2 * labels.length);
  checkLength('indices', indices, values.length);
  checkLength('stop', stop, 2);
  const at = new TextReader(text);
  let count = 0;
  for (let entries = 0; !at.done; at.skipBreak()) {
    let label = NaN;
    let first = true;
    for (at.skipPadding(); !atTokenEnd(at); at.skipPadding(), first = false) {
      const token = at.position;
      const index = at.integer();
      const value = index <= INT32_MAX && at.take(COLON) ? finiteToken(at) : NaN;
      if (!Number.isNaN(value)) {
        put(values, entries, value);
        indices[entries++] = index;
        continue;
      }
      at.position = token;
      if (text.length - token > 4 && at.startsWith('qid:')) {
        while (!atTokenEnd(at)) at.position++;
      } else if (!first || Number.isNaN((label = finiteToken(at)))) {
        stop.set([token, at.lines]);
        return count;
      }
    }
    while (!at.atBreak()) at.position++;
    if (first) continue;
    put(labels, count, label);
    rows[2 * count] = entries;
    rows[2 * count++ + 1] = at.lines;
  }
  stop.set([text.length, at.lines]);
  return count;
}

/** The addon does the work on another thread. Leave the arrays alone until the promise settles. */
function inBackground<Inputs extends unknown[]>(kernel: (...inputs: Inputs) => number) {
  return (...inputs: Inputs) => new Promise<number>((resolve) => resolve(kernel(...inputs)));
}

export const splitRecordsInBackground = inBackground(splitRecords);
export const splitLibsvmInBackground = inBackground(splitLibsvm);
