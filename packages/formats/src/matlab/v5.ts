// The variables of a MAT-file from MATLAB 5 to 7. By hand: npm's readers want one buffer.
import { inflated, slice, type Bytes } from '../bytes/bytes.js';
import type { Listing } from '../files/listing.js';
import { COMPRESSED, Elements, MATRIX } from './elements.js';
import { v5Array } from './v5-arrays.js';

const CLASSES = [
  ...['cell', 'struct', 'object', 'char', 'sparse', 'double', 'single', 'int8', 'uint8'],
  ...['int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'function', 'opaque'],
];
const [COMPLEX, LOGICAL] = [0x800, 0x200];
const HEADER_BYTES = 128;

class Walk {
  constructor(
    private readonly from: Elements,
    private readonly listing: Listing,
    private readonly signal?: AbortSignal,
  ) {}

  /** Lists the next matrix element. One at the top level carries its own name. */
  async matrix(given: string | undefined, depth: number): Promise<void> {
    const { from } = this;
    const { type, start, length, end } = await from.tag();
    if (type !== MATRIX) throw from.damaged(`an element of type ${type} stands for an array`);
    from.next = start;
    if (length > 0) await this.content(given, depth);
    else if (given) this.listing.addOther(given, 'empty', [0, 0]);
    if (from.next > end) throw from.damaged('an array is longer than its tag says');
    from.next = end;
  }

  private async content(given: string | undefined, depth: number): Promise<void> {
    const { from, listing, signal } = this;
    const [flags] = await from.words();
    const kind = CLASSES[(flags & 0xff) - 1] as string | undefined;
    if (!kind) throw from.damaged(`an array has the unknown class ${flags & 0xff}`);
    const shape = kind === 'opaque' ? [] : await from.words();
    const own = await from.text();
    const name = given ?? own;
    // The one variable with no name is MATLAB's private store of objects.
    if (name === '') return;
    if (kind === 'opaque') {
      await from.text();
      return listing.addOther(name, await from.text());
    }
    if (kind === 'char' || kind === 'function' || kind === 'object')
      return listing.addOther(name, kind, shape);
    if (kind === 'cell' || kind === 'struct') {
      listing.addOther(name, kind, shape);
      if (listing.enters(name, depth)) await this.members(name, shape, kind, depth + 1);
      return;
    }
    const sparse = kind === 'sparse';
    const type = flags & LOGICAL ? 'logical' : sparse ? 'double' : kind;
    const facts = { name, shape, type, sparse, complex: (flags & COMPLEX) !== 0 };
    const { next, bigEndian, bytes } = from;
    const open = () =>
      Elements.with({ ...bytes, name: `${bytes.name}:${name}` }, bigEndian, signal, (data) => {
        data.next = next;
        return v5Array(data, facts, signal);
      });
    listing.add({ ...facts, open });
  }

  private async fieldNames(): Promise<string[]> {
    const [width] = await this.from.words();
    const names = await this.from.small();
    if (names.length > 0 && names.length % width !== 0)
      throw this.from.damaged('the field names of a struct do not fit their length');
    return Array.from({ length: names.length / width || 0 }, (_, k) =>
      names.toString('utf8', k * width, (k + 1) * width).replace(/\0.*/s, ''),
    );
  }

  private async members(name: string, shape: number[], kind: string, depth: number) {
    const suffixes = kind === 'cell' ? [''] : (await this.fieldNames()).map((it) => `.${it}`);
    let passed = 0;
    for (const element of this.listing.elements(name, shape, kind === 'cell' ? '{}' : '()')) {
      for (; passed < element.index * suffixes.length; passed++) await this.from.tag();
      for (const suffix of suffixes) await this.matrix(element.name + suffix, depth);
      passed += suffixes.length;
    }
  }
}

/** `size` is the file's exact length. */
export function listV5(
  file: Bytes,
  { size, bigEndian }: { size: number; bigEndian: boolean },
  listing: Listing,
  signal?: AbortSignal,
): Promise<void> {
  return Elements.with(file, bigEndian, signal, async (top) => {
    for (top.next = HEADER_BYTES; top.next < size;) {
      const at = top.next;
      const { type, start, length } = await top.tag();
      const bytes =
        type === COMPRESSED
          ? inflated(slice(file, start, length), 'zlib')
          : slice(file, at, start + length - at);
      await Elements.with(bytes, bigEndian, signal, (from) =>
        new Walk(from, listing, signal).matrix(undefined, 0),
      );
    }
  });
}
