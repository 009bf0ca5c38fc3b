import type { Bytes } from '../bytes/bytes.js';
import { checkShape } from '../limits.js';
import { atLine, refusal } from '../refusal.js';
import { readRecords, type Dialect, type Records } from '../text/records.js';
import { quote } from '../wording.js';

export const MARKET_DIALECT: Dialect = { separator: ' ', decimal: '.' };

export interface MarketHeader {
  coordinate: boolean;
  field: string;
  complex: boolean;
  /** The factors on the real and imaginary parts of an entry's mirror image, if it has one. */
  mirror?: readonly [number, number];
  shape: number[];
  /** Lines of data, and the numbers on each. */
  declared: number;
  fields: number;
  sizeLine: number;
}

const VALUE_FIELDS = new Map([
  ['real', 1],
  ['double', 1],
  ['integer', 1],
  ['unsigned-integer', 1],
  ['complex', 2],
  ['pattern', 0],
]);

const MIRRORS = new Map<string, MarketHeader['mirror']>([
  ['general', undefined],
  ['symmetric', [1, 1]],
  ['skew-symmetric', [-1, -1]],
  ['hermitian', [1, -1]],
]);

/** Whether the current record is something other than a comment. */
export function atContent(records: Records): boolean {
  return !Number.isNaN(records.values[records.first]) || !records.raw(0).startsWith('%');
}

function cells(records: Records): string[] {
  return Array.from({ length: Math.min(records.width, 8) }, (_, k) => records.cell(k));
}

function parse(name: string, banner: string[], sizes: string[], sizeLine: number): MarketHeader {
  const [, object, format, field, symmetry = 'general'] = banner.map((word) => word.toLowerCase());
  const coordinate = format === 'coordinate';
  const values = VALUE_FIELDS.get(field);
  const known = object === 'matrix' && (coordinate || (format === 'array' && values !== 0));
  if (!known || values === undefined || !MIRRORS.has(symmetry))
    throw refusal(name, `the banner ${quote(banner.join(' '))} names no known kind of matrix.`);
  const place = atLine(name, sizeLine);
  if (sizes.length !== (coordinate ? 3 : 2) || !sizes.every((size) => /^\d+$/.test(size))) {
    const wanted = coordinate ? 'rows, columns and entries' : 'rows and columns';
    throw refusal(place, `the counts of ${wanted} should be here, not ${quote(sizes.join(' '))}.`);
  }
  const [rows, columns, entries] = sizes.map(Number);
  const mirror = MIRRORS.get(symmetry);
  checkShape(place, [rows, columns], coordinate || mirror !== undefined);
  if (mirror && rows !== columns)
    throw refusal(place, `a ${symmetry} matrix must be square, not ${rows} × ${columns}.`);
  // A triangle has its diagonal, unless it is skew.
  const dense = mirror ? (rows * (rows + mirror[0])) / 2 : rows * columns;
  return {
    coordinate,
    field,
    complex: values === 2,
    mirror,
    shape: [rows, columns],
    declared: coordinate ? entries : dense,
    fields: values + (coordinate ? 2 : 0),
    sizeLine,
  };
}

export async function readMarketHeader(text: Bytes, signal?: AbortSignal): Promise<MarketHeader> {
  let banner: string[] | undefined;
  for await (const records of readRecords(text, MARKET_DIALECT, signal)) {
    while (records.next()) {
      if (!banner) banner = cells(records).join(' ').replace(/^%+ /, '%').split(' ');
      else if (atContent(records)) return parse(text.name, banner, cells(records), records.line);
    }
  }
  throw refusal(text.name, 'the file is cut short: it ends before the line that gives its size.');
}
