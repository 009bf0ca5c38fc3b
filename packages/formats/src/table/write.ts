import { writeAtomically } from '../bytes/atomic.js';

export type Cell = string | number | null;

export function numberText(value: number): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}

function cellText(cell: Cell): string {
  if (cell === null) return '';
  if (typeof cell === 'number') return numberText(cell);
  // A spreadsheet runs a cell that starts like a formula, even in quotes, unless an apostrophe leads.
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /["',;|\t\r\n]|^[\s#%]|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(cellText).join(',') || '""'}\n`;
}

/** Writes a CSV file row by row. Numbers read back exactly, and `null` is an empty cell. */
export function writeTable(
  path: string,
  header: readonly string[],
  rows: Iterable<readonly Cell[]>,
): Promise<void> {
  function* chunks(): Generator<string> {
    let text = csvLine(header);
    for (const row of rows) {
      text += csvLine(row);
      if (text.length < 2 ** 16) continue;
      yield text;
      text = '';
    }
    yield text;
  }
  return writeAtomically(path, chunks());
}
