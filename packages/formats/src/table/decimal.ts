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

/** What the cells say about the two marks. */
class Poll {
  /** Cells that are numbers only with this decimal mark. */
  readonly votes = { '.': 0, ',': 0 };
  /** The first cell that holds this mark and is a number either way. */
  readonly doubts: Partial<Record<Decimal, { cell: string; line: number }>> = {};
  private readonly wholeFields = new Set<number>();
  private readonly roundFields = new Set<number>();
  private seen = 0;

  /** A number format that writes 567 with no decimals would not write 1.2 as 1.200. */
  get showsThousands(): boolean {
    return [...this.roundFields].some((field) => this.wholeFields.has(field));
  }

  /** Gives false once it has seen enough. */
  add(cell: string, field: number, line: number): boolean {
    if (/^-?\d{1,3}$/.test(cell)) this.wholeFields.add(field);
    if (/[.,]/.test(cell)) {
      const [point, comma] = [spelledNumber(cell, '.'), spelledNumber(cell, ',')].map(isFinite);
      if (point && comma) {
        this.doubts[cell.includes(',') ? ',' : '.'] ??= { cell, line };
        if (cell.endsWith('0')) this.roundFields.add(field);
      } else if (point || comma) {
        this.votes[point ? '.' : ',']++;
      }
    }
    return ++this.seen < ENOUGH.cells && this.votes['.'] + this.votes[','] < ENOUGH.votes;
  }
}

async function takePoll(text: Bytes, separator: string, layout: Layout, signal?: AbortSignal) {
  const poll = new Poll();
  for await (const records of readRecords(text, { separator, decimal: '.' }, signal)) {
    while (records.next()) {
      if (records.line < layout.firstLine || records.width < layout.width) continue;
      for (const field of layout.fields)
        if (!poll.add(records.cell(field), field, records.line)) return poll;
    }
  }
  return poll;
}

/** Settles the decimal mark for the whole file. `earlier` is that of the file that was fitted. */
export async function findNotation(
  text: Bytes,
  separator: string,
  layout: Layout,
  { earlier, signal }: { earlier?: Decimal; signal?: AbortSignal },
): Promise<Notation> {
  const { votes, doubts, showsThousands } = await takePoll(text, separator, layout, signal);
  const commas: Notation = { decimal: ',', settled: true, remark: 'decimal commas' };
  const points: Notation = { decimal: '.', settled: true };
  if (votes[','] > votes['.']) return commas;
  if (votes['.'] > 0) return points;
  const doubt = doubts[','] ?? doubts['.'];
  if (!doubt) return { decimal: '.', settled: false };
  // Only cells like 1,234 or 1.234 remain. Semicolons go with decimal commas, and the rest not.
  if (!doubts[','] && separator !== ';') return points;
  if (showsThousands && !(doubts['.'] && doubts[','])) {
    const remark = `${quote(doubt.cell)} taken to have a thousands mark`;
    return { ...(doubts[','] ? points : commas), remark };
  }
  if (earlier) return earlier === ',' ? commas : points;
  if (!doubts['.'] && separator === ';') return commas;
  const cause = `in ${quote(doubt.cell)} the mark could be a decimal mark or a thousands mark`;
  const advice = 'Save the numbers without thousands marks, or with other than three decimals.';
  throw refusal(atLine(text.name, doubt.line), `${cause}, and no other cell tells. ${advice}`);
}
