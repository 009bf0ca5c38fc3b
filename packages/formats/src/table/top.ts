// Which of a table's first rows are titles, and whether a header follows them.
import { atLine, refusal } from '../refusal.js';
import { quote } from '../wording.js';
import { isMissing, isNumeric, isWhole, isWord, truthValue } from './cells.js';
import { JUDGED_FIELDS, type Sample, type SampleRow } from './sample.js';

function filled({ cells }: SampleRow): number {
  let count = 0;
  for (const cell of cells) if (cell !== '') count++;
  return count;
}

/** A row's fields, without the empty ones at its end. */
export function reach({ cells }: SampleRow): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The fields that hold mostly numbers, judged by the later rows. */
function numericFields(rows: SampleRow[], width: number): number[] {
  const late = rows.slice(rows.length >> 1).slice(-20);
  return Array.from({ length: Math.min(width, JUDGED_FIELDS) }, (_, field) => field).filter(
    (field) => {
      const cells = late.map(({ cells }) => cells[field] ?? '').filter((cell) => !isMissing(cell));
      return cells.length > 0 && 2 * cells.filter(isNumeric).length >= cells.length;
    },
  );
}

/**
 * Gives the rows that are not comments, the numeric fields, and the number of title rows. Those
 * are the rows above a full row of names, or with no such row the short lines of text on top.
 */
export function findTop({ rows: all, width }: Sample) {
  const full = all.filter((row) => !row.comment && row.cells.length === width);
  const numeric = numericFields(full, width);
  const span = Math.max(1, ...full.slice(-20).map(filled));
  const share = (row: SampleRow, test: (cell: string) => boolean) =>
    numeric.filter((field) => test(row.cells[field] ?? '')).length / numeric.length;
  // A comment sign may also start a cell, as in "#1" or "# of rooms". NumPy's header has a space.
  const isCell = (row: SampleRow) =>
    row.cells.length === width && (!numeric.includes(0) || !/^[#%]+(\s|$)/.test(row.cells[0]));
  const rows = all.filter((row) => !row.comment || (isCell(row) && width > 1));

  const isData = (row: SampleRow) => row.cells.length >= width && share(row, isNumeric) > 0.5;
  const bare = (row: SampleRow) => !row.cells.slice(0, JUDGED_FIELDS).some(isWord);
  const firstData = rows.findIndex((row) => isData(row) || bare(row));
  const above = rows.slice(0, Math.max(0, firstData));
  // Of two full rows of text, the second holds units, and is refused as data. One column has none.
  const isNames = (row: SampleRow) =>
    share(row, isWord) > 0.5 && reach(row) <= width && filled(row) >= span - 1;
  const most = Math.max(...above.filter(isNames).map(filled));
  const isFullest = (row: SampleRow) => isNames(row) && filled(row) === most;
  const header = span === 1 ? above.findLastIndex(isFullest) : above.findIndex(isFullest);
  const isShort = (row: SampleRow) => row.cells.length < span - 1 || (reach(row) === 1 && span > 2);
  const top = header >= 0 ? header : rows.findIndex((row) => bare(row) || !isShort(row));
  return { rows, numeric, top: Math.max(0, top) };
}

/** The `0,1,2` of pandas above columns of fractions, or years above columns of other numbers. */
function countsColumns({ cells: row }: SampleRow, below: SampleRow[], numeric: number[]): boolean {
  const fields = numeric.filter((field) => field > 0 || row[0] !== '');
  const cells = fields.map((field) => row[field] ?? '');
  const [start = ''] = cells;
  if (!cells.every((cell, k) => isWhole(cell) && Number(cell) === Number(start) + k)) return false;
  if (row[0] === '' && start === '0') return below.every(({ cells }) => cells[0] !== '');
  const some = (field: number, test: (cell: string) => boolean) =>
    below.some(({ cells }) => test(cells[field] ?? ''));
  const isYear = (cell: string) => /^(19|20)\d\d$/.test(cell);
  if (isYear(start) && cells.length > 1 && below.length > 1 && row.some(isWord))
    return !fields.some((field) => some(field, isYear));
  const isFraction = (cell: string) => isNumeric(cell) && !isWhole(cell);
  const enough = cells.length >= 3 && below.length >= 3 && (start === '0' || start === '1');
  return enough && fields.every((field) => some(field, isFraction));
}

export function isHeader(name: string, [row, ...below]: SampleRow[], numeric: number[]): boolean {
  if (numeric.length === 0)
    return row.cells.some((cell) => isWord(cell) && Number.isNaN(truthValue(cell)));
  const above = numeric.map((field) => row.cells[field] ?? '');
  const [words, numbers] = [above.filter(isWord), above.filter(isNumeric)];
  if (words.length === 0) return countsColumns(row, below, numeric);
  // Wavelengths or dates as names run one way; a row of data with a slip in it seldom does.
  const values = numbers.map((cell) => Number(cell.replace(',', '.')));
  const steps = values.slice(1).map((value, k) => value - values[k]);
  const ordered = steps.length > 3 && steps.every((step) => step * steps[0] > 0);
  const even = steps.length > 1 && steps.every((step) => step !== 0 && step === steps[0]);
  if (words.length > numbers.length || ordered || even) return true;
  const doubt = `${quote(words[0])} stands among numbers, so this is neither a header nor data`;
  throw refusal(atLine(name, row.line), `${doubt}. Mend the cell, or give every column a name.`);
}
