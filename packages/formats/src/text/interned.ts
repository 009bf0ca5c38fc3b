import { decodeNarrow } from './encoding.js';

const SLOTS = 4096;
const LONGEST = 32;

/** Decodes cells, and remembers the short ones: categories and "NA" repeat down a column. */
export class Interned {
  private readonly bytes = new Uint8Array(SLOTS * LONGEST);
  private readonly lengths = new Uint8Array(SLOTS);
  private readonly texts = new Array<string>(SLOTS).fill('');

  constructor(private readonly clean: (text: string) => string) {}

  text(source: Buffer, start: number, end: number): string {
    const length = end - start;
    if (length === 0) return '';
    if (length > LONGEST) return this.clean(decodeNarrow(source, start, end));
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + source[at]) | 0;
    const slot = hash & (SLOTS - 1);
    const { bytes } = this;
    let same = 0;
    while (same < length && bytes[slot * LONGEST + same] === source[start + same]) same++;
    if (same === length && this.lengths[slot] === length) return this.texts[slot];
    for (let k = same; k < length; k++) bytes[slot * LONGEST + k] = source[start + k];
    this.lengths[slot] = length;
    return (this.texts[slot] = this.clean(decodeNarrow(source, start, end)));
  }
}
