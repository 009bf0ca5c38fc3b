import type { Bytes } from '../bytes/bytes.js';
import { atLine, refusal } from '../refusal.js';
import { readRecords, type Decimal } from '../text/records.js';
import { quote } from '../wording.js';
import { spelledNumber } from './cells.js';
import type { Layout } from './layout.js';

export interface Notation {
  decimal: Decimal;
  /** False if no cell showed the decimal mark. A later `1,500` then cannot be trusted. */
  settled: boolean;
  remark?: string;
}

const ENOUGH = { votes: 200, cells: 200_000 };

/** Counts the cells that are numbers with only one of the marks, and finds one that is both. */
async function poll(text: Bytes, separator: string, layout: Layout, signal?: AbortSignal) {
  const votes = { '.': 0, ',': 0 };
  const doubts: Partial<Record<Decimal, { cell: string; line: number }>> = {};
  let seen = 0;
  for await (const records of readRecords(text, { separator, decimal: '.' }, signal)) {
    while (records.next()) {
      if (records.line < layout.firstLine || records.width < layout.width) continue;
      for (const field of layout.fields) {
        const cell = records.cell(field);
        if (++seen > ENOUGH.cells) return { votes, doubts };
        if (!/[.,]/.test(cell)) continue;
        const [point, comma] = [spelledNumber(cell, '.'), spelledNumber(cell, ',')].map(isFinite);
        if (point && comma) doubts[cell.includes(',') ? ',' : '.'] ??= { cell, line: records.line };
        else if (point || comma) votes[point ? '.' : ',']++;
      }
      if (votes['.'] + votes[','] >= ENOUGH.votes) return { votes, doubts };
    }
  }
  return { votes, doubts };
}

/** Settles the decimal mark for the whole file. `earlier` is that of the file that was fitted. */
export async function findNotation(
  text: Bytes,
  separator: string,
  layout: Layout,
  { earlier, signal }: { earlier?: Decimal; signal?: AbortSignal },
): Promise<Notation> {
  const { votes, doubts } = await poll(text, separator, layout, signal);
  const commas: Notation = { decimal: ',', settled: true, remark: 'decimal commas' };
  const points: Notation = { decimal: '.', settled: true };
  if (votes[','] > votes['.']) return commas;
  if (votes['.'] > 0) return points;
  const doubt = doubts[','] ?? doubts['.'];
  if (!doubt) return { decimal: '.', settled: false };
  // Only cells like 1,234 or 1.234 remain. Semicolons go with decimal commas, and the rest not.
  if (!doubts[','] && separator !== ';') return points;
  if (earlier) return earlier === ',' ? commas : points;
  if (!doubts['.'] && separator === ';') return commas;
  const cause = `in ${quote(doubt.cell)} the mark could be a decimal mark or a thousands mark`;
  const advice = 'Save the numbers without thousands marks, or with other than three decimals.';
  throw refusal(atLine(text.name, doubt.line), `${cause}, and no other cell tells. ${advice}`);
}
