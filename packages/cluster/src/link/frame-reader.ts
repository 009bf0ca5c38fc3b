// Node reads a socket into fresh buffers, and ws joins those in another. Copying and collecting them
// takes several times as long as the transfer. So the binary frames of a link (RFC 6455, section
// 5.2) are read here, straight to where they are needed. ws sends, and reads every other frame.

/** The first byte of a whole binary message. */
const BINARY = 0x82;
const LONGEST_HEADER = 14;
/** Headers and short frames are read together, so that a short message is one system call. */
const SCRATCH_BYTES = 1 << 15;

export interface FrameSink {
  /** Where a binary frame of so many bytes is to go, or nothing if it is not wanted. */
  begin(length: number): Buffer | undefined;
  /** That place is filled. */
  end(): void;
  /** Takes the bytes of all other frames, in order, and may keep them. */
  pass(bytes: Buffer): void;
}

export class FrameReader {
  private readonly scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  private readonly header = Buffer.alloc(LONGEST_HEADER);
  private headerBytes = 0;
  /** The bytes of the frame's body that are still to come, and the place of the whole body. */
  private missing = 0;
  private place?: Buffer;

  constructor(private readonly sink: FrameSink) {}

  /** Where the next bytes should be read to. Call `filled` when some are there. */
  room(): Buffer {
    return this.place && this.isDirect ? this.place.subarray(-this.missing) : this.scratch;
  }

  filled(count: number): void {
    if (this.place && this.isDirect) this.advance(count);
    else this.take(this.scratch.subarray(0, count));
  }

  /** Takes bytes that were read elsewhere. */
  take(bytes: Buffer): void {
    for (let at = 0; at < bytes.length;) {
      if (this.missing === 0) {
        this.header[this.headerBytes++] = bytes[at++];
        if (this.headerBytes >= 2 && this.headerBytes === headerLength(this.header)) this.open();
        continue;
      }
      const piece = bytes.subarray(at, at + this.missing);
      const start = (this.place?.length ?? 0) - this.missing;
      // Unlike `set`, this copies whole words into shared memory however the two are aligned.
      if (this.place) this.place.fill(piece, start, start + piece.length);
      else this.sink.pass(Buffer.from(piece));
      at += piece.length;
      this.advance(piece.length);
    }
  }

  private get isDirect(): boolean {
    return this.missing >= SCRATCH_BYTES;
  }

  private open(): void {
    const header = this.header.subarray(0, this.headerBytes);
    this.headerBytes = 0;
    this.missing = bodyLength(header);
    const isClear = header[1] < 0x80 || header.readUInt32BE(header.length - 4) === 0;
    this.place = header[0] === BINARY && isClear ? this.sink.begin(this.missing) : undefined;
    if (!this.place) this.sink.pass(Buffer.from(header));
    this.advance(0);
  }

  private advance(count: number): void {
    this.missing -= count;
    if (this.missing > 0 || !this.place) return;
    this.place = undefined;
    this.sink.end();
  }
}

function headerLength(header: Buffer): number {
  const short = header[1] & 0x7f;
  return (short === 127 ? 10 : short === 126 ? 4 : 2) + (header[1] < 0x80 ? 0 : 4);
}

function bodyLength(header: Buffer): number {
  const short = header[1] & 0x7f;
  if (short === 127) return Number(header.readBigUInt64BE(2));
  return short === 126 ? header.readUInt16BE(2) : short;
}
