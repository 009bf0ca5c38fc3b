import { kernels } from '@proxfleet/kernels/internal';
import type { Sequence } from '../bytes/cursor.js';
import { decodeNarrow } from './encoding.js';
import { Interned } from './interned.js';
import { splitAhead, type Lines } from './lines.js';

export type Decimal = '.' | ',';

export interface Dialect {
  /** A space stands for any run of spaces and tabs. */
  separator: string;
  decimal: Decimal;
}

const cells = new Interned((padded) => {
  const raw = padded.trim();
  const quoted = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"');
  const text = quoted ? raw.slice(1, -1).replaceAll('""', '"').replace(/\r\n?/g, '\n').trim() : raw;
  // macOS may write an accent apart from its letter.
  return text.normalize();
});

/** Steps through the records of a run of delimited lines. */
export class Records {
  /** Every cell's number, or NaN. Those of the current record start at `first`. */
  values = new Float64Array(0);
  first = 0;
  width = 0;
  private ends = new Int32Array(0);
  /** Each cell's place in `texts`, which it shares with those spelled alike, or else 0. */
  private words = new Int32Array(0);
  private readonly texts = new Array<string | undefined>(1024);
  /** Running totals of cells, bytes and lines, before each record and after the last. */
  private totals = new Int32Array(3);
  private text: Buffer = Buffer.alloc(0);
  private firstLine = 1;
  private count = 0;
  private index = -1;

  /** Starts on a new text, at its first line. */
  split(text: Buffer, dialect: Dialect): void {
    this.count = kernels.splitRecords(...this.begin(text, dialect, 1));
  }

  /** Starts on a run of lines, and moves that past its whole records. */
  async splitInBackground(lines: Lines, dialect: Dialect): Promise<this> {
    const inputs = this.begin(lines.text, dialect, lines.line);
    this.count = await kernels.splitRecordsInBackground(...inputs);
    lines.used = this.totals[3 * this.count + 1];
    lines.line += this.totals[3 * this.count + 2];
    return this;
  }

  private begin(text: Buffer, dialect: Dialect, firstLine: number) {
    if (this.values.length <= text.length) {
      // Room for the worst case. Pages that are never written take no memory.
      const room = Math.ceil(1.1 * text.length) + 1;
      this.values = new Float64Array(room);
      this.ends = new Int32Array(room);
      this.words = new Int32Array(room);
      this.totals = new Int32Array(3 * room + 3);
    }
    const { values, ends, words, totals } = this;
    const [separator, decimal] = Buffer.from(dialect.separator + dialect.decimal);
    this.text = text;
    this.firstLine = firstLine;
    this.index = -1;
    this.texts.fill(undefined);
    return [text, separator, decimal, values, ends, words, totals.subarray(3)] as const;
  }

  /** Moves to the next record that is not blank. */
  next(): boolean {
    while (++this.index < this.count) {
      this.first = this.totals[3 * this.index];
      this.width = this.totals[3 * this.index + 3] - this.first;
      // pandas writes a missing value in a file of one column as a pair of quotes.
      if (!this.emptyFrom(0) || (this.width === 1 && this.raw(0) !== '')) return true;
    }
    return false;
  }

  get line(): number {
    return this.firstLine + this.totals[3 * this.index + 2];
  }

  emptyFrom(column: number): boolean {
    for (let k = column; k < this.width; k++)
      if (!Number.isNaN(this.values[this.first + k]) || this.cell(k) !== '') return false;
    return true;
  }

  /** A cell as written, without padding. */
  raw(column: number): string {
    return decodeNarrow(this.text, this.start(column), this.ends[this.first + column]).trim();
  }

  /** A cell's text, without quotes or padding. */
  cell(column: number): string {
    const word = this.words[this.first + column];
    return word > 0 ? (this.texts[word] ??= this.decode(column)) : this.decode(column);
  }

  private decode(column: number): string {
    return cells.text(this.text, this.start(column), this.ends[this.first + column]);
  }

  private start(column: number): number {
    return column === 0 ? this.totals[3 * this.index + 1] : this.ends[this.first + column - 1] + 1;
  }
}

/** Streams a delimited text. Records last until the next are asked for. */
export function readRecords(
  source: Sequence<Uint8Array>,
  dialect: Dialect,
  signal?: AbortSignal,
): AsyncGenerator<Records> {
  const both = [new Records(), new Records()];
  return splitAhead(source, (lines, turn) => both[turn].splitInBackground(lines, dialect), signal);
}
