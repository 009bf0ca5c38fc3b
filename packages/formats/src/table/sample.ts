// The first rows of a table, and the separator that splits them best.
import { isUtf8 } from 'node:buffer';
import { head, type Bytes } from '../bytes/bytes.js';
import { LIMITS } from '../limits.js';
import { pace } from '../pace.js';
import { atLine, refusal } from '../refusal.js';
import { Records } from '../text/records.js';
import { isMissing, isNumeric } from './cells.js';

export interface SampleRow {
  line: number;
  cells: string[];
  comment: boolean;
}

export interface Sample {
  separator: string;
  rows: SampleRow[];
  /** The commonest number of fields. */
  width: number;
  /** Whether the text is not UTF-8. */
  legacy: boolean;
}

/** Rows to look at: fewer of a wide table, but enough to get past a title and a header. */
const ROWS = { least: 8, most: 120, cells: 4000 };

/** Fields at the start of a row that suffice to judge it. */
export const JUDGED_FIELDS = 1000;

async function firstLines(text: Bytes, signal?: AbortSignal): Promise<Buffer> {
  for (let size = 2 ** 16; ; size *= 4) {
    const start = await head(text, size, signal);
    if (start.length < size) return start;
    const ends = start.toString('latin1').matchAll(/[\r\n]+/g);
    let [count, last] = [0, 0];
    for (const { index } of ends) [count, last] = [count + 1, index];
    if (count >= (size < 2 ** 24 ? ROWS.least : 2)) return start.subarray(0, last);
    if (size >= LIMITS.lineBytes) return count > 0 ? start.subarray(0, last) : start;
  }
}

export function isComment(firstCell: string): boolean {
  // A spreadsheet's errors, such as #DIV/0!, are cells.
  return /^[#%]/.test(firstCell) && !/^#[A-Z/0]+[!?]$/.test(firstCell) && !isMissing(firstCell);
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** `score` is the share of the rows' letters that lie in numbers. */
async function split(
  name: string,
  lines: Buffer,
  separator: string,
  fromLine: number,
  signal?: AbortSignal,
) {
  const records = new Records();
  records.split(lines, { separator, decimal: '.' });
  const rows: SampleRow[] = [];
  for (let [cells, plain] = [0, 0]; plain < ROWS.most && records.next();) {
    if (records.line < fromLine) continue;
    if (records.width > LIMITS.tableColumns) {
      const cause = `it has ${records.width} fields, and the limit is ${LIMITS.tableColumns}.`;
      throw refusal(atLine(name, records.line), cause);
    }
    const row = Array.from({ length: records.width }, (_, k) => records.cell(k));
    rows.push({ line: records.line, cells: row, comment: isComment(records.raw(0)) });
    await pace(signal);
    if (
      row.length > 50 * JUDGED_FIELDS &&
      rows.filter((it) => it.cells.length >= row.length - 1).length >= 3
    )
      break;
    if (rows[rows.length - 1].comment || !row.some((cell) => /\d/.test(cell))) continue;
    if (++plain >= ROWS.least && (cells += row.length) > ROWS.cells) break;
  }
  const plain = rows.filter(({ comment }) => !comment).map(({ cells }) => cells);
  const numeric = plain.filter((cells) => cells.slice(0, JUDGED_FIELDS).some(isNumeric));
  const body = numeric.length > 0 ? numeric : plain;
  const width = commonest(body.map((cells) => cells.length));
  const full = body.filter((cells) => cells.length === width).slice(-ROWS.least);
  const judged = full.flatMap((cells) => cells.slice(0, JUDGED_FIELDS));
  const letters = (cells: string[]) => cells.join('').length;
  const score = letters(judged.filter(isNumeric)) / Math.max(1, letters(judged));
  return { separator, rows, width, score, legacy: !isUtf8(lines) };
}

export async function readSample(text: Bytes, signal?: AbortSignal): Promise<Sample> {
  const lines = await firstLines(text, signal);
  // Excel's way to declare the separator.
  const declared = /^"?sep=([\t -~])"?[,;\t ]*[\r\n]/i.exec(lines.toString('latin1', 0, 4096));
  if (declared) return split(text.name, lines, declared[1], 2, signal);
  let best: Awaited<ReturnType<typeof split>> | undefined;
  for (const separator of ['\t', ';', '|', ','].filter((it) => lines.includes(it))) {
    const tried = await split(text.name, lines, separator, 1, signal);
    if (tried.width > 1 && tried.score > (best?.score ?? -1)) best = tried;
  }
  if (best?.score === 1) return best;
  // Text and dates hold spaces too, so spaces separate only where nothing else does as well.
  const spaced = await split(text.name, lines, ' ', 1, signal);
  const wins = best
    ? spaced.score === 1 || (best.score === 0 && spaced.score > 0.8)
    : spaced.score > 0;
  return wins && spaced.width > 1 ? spaced : (best ?? split(text.name, lines, '\t', 1, signal));
}
