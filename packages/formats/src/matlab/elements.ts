// The tagged elements of which a MAT-file of level 5 is made (MathWorks, "MAT-File Format").
import { slice, type Bytes } from '../bytes/bytes.js';
import { withCursor, type Cursor, type Sequence } from '../bytes/cursor.js';
import { binaryNumbers, widthOf, type NumberType } from '../bytes/numbers.js';
import { refusal } from '../refusal.js';

export const [MATRIX, COMPRESSED] = [14, 15];

const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};

/** The longest list of field names. */
const SMALL_BYTES = 2 ** 24;

export interface Tag {
  type: number;
  start: number;
  length: number;
  /** Where the next element starts. */
  end: number;
}

export interface Part {
  type: NumberType;
  count: number;
  numbers: Sequence;
}

/** Reads elements one after another. */
export class Elements {
  /** Where the next element starts. */
  next = 0;

  constructor(
    readonly bytes: Bytes,
    readonly bigEndian: boolean,
    private readonly cursor: Cursor<Uint8Array>,
  ) {}

  static with<Result>(
    bytes: Bytes,
    bigEndian: boolean,
    signal: AbortSignal | undefined,
    use: (elements: Elements) => Promise<Result>,
  ): Promise<Result> {
    return withCursor(bytes, signal, (cursor) => use(new Elements(bytes, bigEndian, cursor)));
  }

  damaged(what: string): Error {
    return refusal(this.bytes.name, `the MAT-file is damaged: ${what}.`);
  }

  async tag(): Promise<Tag> {
    const at = this.next;
    if (at < this.cursor.position) throw this.damaged('its elements overlap');
    await this.cursor.skipTo(at);
    const [first] = this.toWords(await this.cursor.fill(Buffer.alloc(4)));
    // Up to four bytes share one word with their tag.
    const packed = first >>> 16;
    if (packed > 4) throw this.damaged(`the tag at byte ${at} is not valid`);
    const [length] = packed ? [packed] : this.toWords(await this.cursor.fill(Buffer.alloc(4)));
    const [type, start] = [first & 0xffff, this.cursor.position];
    this.next =
      type === COMPRESSED ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
    return { type, start, length, end: this.next };
  }

  /** The content of an element that is part of a header. */
  async small(): Promise<Buffer> {
    const { length } = await this.tag();
    if (length > SMALL_BYTES) throw this.damaged(`a header claims ${length} bytes`);
    return this.cursor.fill(Buffer.alloc(length));
  }

  async words(): Promise<number[]> {
    return this.toWords((await this.small()).subarray(0, 1024));
  }

  async text(): Promise<string> {
    return (await this.small()).toString('utf8');
  }

  /**
   * An element of numbers, left unread. A compressed variable ends with a checksum, and reading
   * its `last` part tests that.
   */
  async part(last: boolean, typeFor?: (length: number) => NumberType | undefined): Promise<Part> {
    const tag = await this.tag();
    const type = typeFor?.(tag.length) ?? NUMBER_TYPES[tag.type];
    if (!type) throw this.damaged(`numbers have the unknown type ${tag.type}`);
    const bytes = slice(this.bytes, tag.start, tag.length, { drain: last });
    const numbers = binaryNumbers(bytes, type, this.bigEndian);
    return { type, count: tag.length / widthOf(type), numbers };
  }

  private toWords(buffer: Buffer): number[] {
    return Array.from({ length: buffer.length >> 2 }, (_, k) =>
      this.bigEndian ? buffer.readUInt32BE(4 * k) : buffer.readUInt32LE(4 * k),
    );
  }
}
