import type { StoredDense } from '../arrays/stored.js';
import { changed } from '../refusal.js';
import { readRecords, type Records } from '../text/records.js';
import type { Survey } from './survey.js';
import { nextRow } from './table.js';

export interface CodedColumn {
  column: number;
  /** The texts that each get a column of zeros and ones. Absent for numbers and booleans. */
  levels?: readonly string[];
}

const PIECE_NUMBERS = 2 ** 16;

/** The rows that a survey kept, as numbers. A missing cell gets its entry of `means`, or NaN. */
export function codedMatrix(
  { table, rows, skipped, kept }: Survey,
  columns: readonly CodedColumn[],
  means?: readonly number[],
): StoredDense {
  const fields = Int32Array.from(columns, ({ column }) => table.fields[column]);
  const places = columns.map(({ levels }) => levels && new Map(levels.map((it, k) => [it, k])));
  const width = columns.reduce((total, { levels }) => total + (levels?.length ?? 1), 0);

  function oddValue(text: string, feature: number): number {
    const { missing, number, infinite, truth } = table.meaning(text);
    if (missing) return means?.[feature] ?? NaN;
    return Number.isNaN(number) ? infinite || truth : number;
  }

  function codeRow(records: Records, out: Float64Array, start: number): void {
    const { values, first } = records;
    for (let k = 0, at = start; k < fields.length; k++) {
      const levels = places[k];
      if (levels === undefined) {
        const value = values[first + fields[k]];
        out[at] = Number.isNaN(value) ? oddValue(records.cell(fields[k]), at - start) : value;
        at++;
        continue;
      }
      const text = records.cell(fields[k]);
      const place = levels.get(text);
      for (let level = 0; level < levels.size; level++) out[at + level] = 0;
      if (place !== undefined) out[at + place] = 1;
      else if (means && table.meaning(text).missing)
        out.set(means.slice(at - start, at - start + levels.size), at);
      at += levels.size;
    }
  }

  async function* pieces(signal?: AbortSignal): AsyncGenerator<Float64Array> {
    const out = new Float64Array(PIECE_NUMBERS + width);
    let [row, passed] = [0, 0];
    const fill = (records: Records) => {
      let filled = 0;
      while (filled < PIECE_NUMBERS && nextRow(table, records)) {
        if (passed < skipped.length && skipped[passed] === row) {
          passed++;
        } else {
          codeRow(records, out, filled);
          filled += width;
        }
        row++;
      }
      return filled;
    };
    for await (const records of readRecords(table.text, table, signal))
      for (let filled; (filled = fill(records)) > 0;) yield out.subarray(0, filled);
    if (row !== rows) throw changed(table.name);
  }

  const { name } = table;
  const numbers = { name, seekable: false, pieces };
  return { name, shape: [kept, width], layout: 'row-major', complex: false, precision: 8, numbers };
}
