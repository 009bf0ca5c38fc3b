const [TAB, LF, CR, SPACE, QUOTE, PLUS, MINUS, ZERO] = Buffer.from('\t\n\r "+-0');
const LETTER_E = 0x65;
const EXACT_POWERS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** A place in a text. Past the end it reads line feeds, so every loop stops there. */
export class TextReader {
  position = 0;
  /** Line breaks passed so far. */
  lines = 0;
  /** What `digits` has gathered; exact below 2⁵³. */
  private whole = 0;
  private readonly text: Buffer;

  constructor(text: Uint8Array) {
    this.text = Buffer.from(text.buffer, text.byteOffset, text.length);
  }

  get done(): boolean {
    return this.position >= this.text.length;
  }

  peek(): number {
    return this.done ? LF : this.text[this.position];
  }

  take(byte: number): boolean {
    if (this.done || this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  startsWith(word: string): boolean {
    return this.text.toString('latin1', this.position, this.position + word.length) === word;
  }

  atBreak(): boolean {
    return this.peek() === LF || this.peek() === CR;
  }

  atCellEnd(separator = SPACE): boolean {
    const byte = this.peek();
    return byte === separator || this.atBreak() || (separator === SPACE && byte === TAB);
  }

  skipPadding(separator = SPACE): void {
    while (this.peek() === SPACE || (this.peek() === TAB && separator !== TAB)) this.position++;
  }

  skipBreak(): void {
    this.take(CR);
    this.take(LF);
    this.lines++;
  }

  /** From inside quotes to just past them. False if they never close. */
  leaveQuotes(): boolean {
    while (!this.done) {
      if (this.atBreak()) this.skipBreak();
      else if (this.text[this.position++] === QUOTE && !this.take(QUOTE)) return true;
    }
    return false;
  }

  /** Reads a run of digits; NaN if there is none. */
  integer(): number {
    this.whole = 0;
    return this.digits() > 0 ? this.whole : NaN;
  }

  /** Reads the longest number here, correctly rounded; NaN if there is none. */
  number(decimal: number): number {
    const start = this.position;
    const sign = this.sign();
    this.whole = 0;
    const before = this.digits();
    const after = this.take(decimal) ? this.digits() : 0;
    if (before + after === 0) {
      this.position = start;
      return NaN;
    }
    const { whole } = this;
    const exponent = this.exponent() - after;
    if (whole < 2 ** 53 && Math.abs(exponent) < EXACT_POWERS.length) {
      const power = EXACT_POWERS[Math.abs(exponent)];
      return sign * (exponent < 0 ? whole / power : whole * power);
    }
    const written = this.text.toString('latin1', start, this.position);
    return Number(written.replace(String.fromCharCode(decimal), '.'));
  }

  private sign(): number {
    if (this.take(MINUS)) return -1;
    this.take(PLUS);
    return 1;
  }

  private digits(): number {
    const { text, position: start } = this;
    let { whole, position } = this;
    for (; position < text.length && (text[position] ^ ZERO) < 10; position++)
      whole = whole * 10 + (text[position] ^ ZERO);
    this.whole = whole;
    this.position = position;
    return position - start;
  }

  private exponent(): number {
    if ((this.peek() | 0x20) !== LETTER_E) return 0;
    const start = this.position++;
    const exponent = this.sign() * this.integer();
    if (!Number.isNaN(exponent)) return exponent;
    this.position = start;
    return 0;
  }
}
