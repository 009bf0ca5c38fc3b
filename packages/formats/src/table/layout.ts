// Which of a table's first rows are titles, which is the header, and which fields hold data.
import { atLine, refusal } from '../refusal.js';
import { counted, quote } from '../wording.js';
import { foldName, isMissing, isNumeric, isWord, truthValue } from './cells.js';
import type { Sample, SampleRow } from './sample.js';

export interface Layout {
  /** Fields in each row of data, not counting empty ones at its end. */
  width: number;
  /** The field of each column. Row names and blank margins are not columns. */
  fields: number[];
  /** Fields that have no name and were empty in the sample. They must stay so. */
  blanks: number[];
  names?: string[];
  firstLine: number;
  /** Clauses for the line that says what was read. */
  remarks: string[];
}

const filled = ({ cells }: SampleRow) => cells.filter((cell) => cell !== '').length;
const reach = ({ cells }: SampleRow) => cells.findLastIndex((cell) => cell !== '') + 1;
const isWhole = (cell: string) => /^-?\d+$/.test(cell);

/** The fields that hold mostly numbers, judged by the later rows. */
function numericFields(rows: SampleRow[], width: number): number[] {
  const late = rows.slice(rows.length >> 1).slice(-20);
  return Array.from({ length: width }, (_, field) => field).filter((field) => {
    const cells = late.map(({ cells }) => cells[field] ?? '').filter((cell) => !isMissing(cell));
    return cells.length > 0 && 2 * cells.filter(isNumeric).length >= cells.length;
  });
}

/** The `0,1,2` of pandas, or years, above columns that are not whole numbers. */
function countsColumns(row: SampleRow, below: SampleRow[], numeric: number[]): boolean {
  const fields = numeric.filter((field) => field > 0 || row.cells[0] !== '');
  const cells = fields.map((field) => row.cells[field] ?? '');
  if (!cells.every((cell, k) => isWhole(cell) && Number(cell) === Number(cells[0]) + k))
    return false;
  if (row.cells[0] === '' && cells[0] === '0') return below.every(({ cells }) => cells[0] !== '');
  const fractional = (field: number) => below.some(({ cells }) => !isWhole(cells[field] ?? '0'));
  const enough =
    cells.length >= 3 && (cells[0] === '0' || cells[0] === '1' || cells[0].length === 4);
  return enough && below.length >= 3 && fields.every(fractional);
}

function isHeader(name: string, [row, ...below]: SampleRow[], numeric: number[]): boolean {
  if (numeric.length === 0)
    return row.cells.some((cell) => isWord(cell) && Number.isNaN(truthValue(cell)));
  const above = numeric.map((field) => row.cells[field] ?? '');
  const [words, numbers] = [above.filter(isWord), above.filter(isNumeric)];
  if (words.length === 0) return countsColumns(row, below, numeric);
  // Wavelengths or dates as names run one way; a row of data with a slip in it seldom does.
  const values = numbers.map((cell) => Number(cell.replace(',', '.')));
  const steps = values.slice(1).map((value, k) => Math.sign(value - values[k]));
  const ordered = steps.every((step) => step !== 0 && step === steps[0]);
  if (words.length >= numbers.length || (ordered && (numbers.length > 4 || numbers.every(isWhole))))
    return true;
  const doubt = `${quote(words[0])} stands among numbers, so this is neither a header nor data`;
  throw refusal(atLine(name, row.line), `${doubt}. Mend the cell, or add a header row.`);
}

/** Whether the first field could name the rows, as in a file from R. */
function namesRows(rows: SampleRow[]): boolean {
  const names = rows.map(({ cells }) => cells[0]);
  return new Set(names).size === names.length && names.every((it) => isWhole(it) || isWord(it));
}

/** The header that NumPy's savetxt writes behind a comment sign. */
function uncommented(row: SampleRow | undefined, width: number): string[] | undefined {
  if (!row?.comment) return undefined;
  const cells = row.cells.with(0, row.cells[0].replace(/^[#%]+\s*/, ''));
  const names = cells[0] === '' && cells.length > width ? cells.slice(1) : cells;
  return names.length === width && names.every(isWord) ? names : undefined;
}

/** Numbers repeated names as pandas does, and gives unnamed columns their position. */
function distinctNames(names: string[], remarks: string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  const result = names.map((written, k) => {
    const name = written || `column ${k + 1}`;
    let [count, fresh] = [repeats.get(name) ?? 0, name];
    if (count > 0) while (taken.has((fresh = `${name}.${count}`))) count++;
    repeats.set(name, count + 1);
    taken.add(fresh);
    return fresh;
  });
  const renamed = result.find((name, k) => names[k] !== '' && name !== names[k]);
  if (renamed) remarks.push(`repeated names numbered, as in ${quote(renamed)}`);
  return result;
}

/** A row that holds all the `expected` names is the header, whatever it looks like. */
export function findLayout(name: string, sample: Sample, expected: string[] = []): Layout {
  const full = sample.rows.filter((row) => !row.comment && row.cells.length === sample.width);
  const numeric = numericFields(full, sample.width);
  // A comment sign may also start a name, such as "# of rooms", or a cell of text.
  const rows = sample.rows.filter(
    (row) => !row.comment || (row.cells.length === sample.width && !numeric.includes(0)),
  );
  if (rows.length === 0) throw refusal(name, 'it holds no data.');
  const span = Math.max(...full.slice(-20).map(filled), 1);
  const wordy = (row?: SampleRow) =>
    row !== undefined &&
    numeric.length > 0 &&
    filled(row) >= span - 1 &&
    2 * numeric.filter((field) => isWord(row.cells[field] ?? '')).length > numeric.length;
  const isTitle = (row: SampleRow, k: number) => {
    if (k === rows.length - 1 || !row.cells.some(isWord)) return false;
    if (row.cells.length < span - 1 || (filled(row) === 1 && span > 2 && reach(row) === 1))
      return true;
    const below = rows.slice(k + 1, k + 10).find(wordy);
    return (
      below !== undefined &&
      (filled(row) < filled(below) ||
        reach(row) > sample.width ||
        (span === 1 && below === rows[k + 1])) &&
      rows.slice(k + 1, rows.indexOf(below)).every((it) => filled(it) < span) &&
      !(row.cells.length >= sample.width && numeric.every((field) => isNumeric(row.cells[field])))
    );
  };
  const holdsExpected = ({ cells }: SampleRow) => {
    const folded = new Set(cells.map(foldName));
    return expected.length > 0 && expected.every((it) => folded.has(foldName(it)));
  };
  const top = rows.findIndex((row, k) => !isTitle(row, k));
  const first = rows[top];
  const headed = holdsExpected(first) || isHeader(name, rows.slice(top), numeric);
  const body = rows.slice(top + Number(headed));
  if (body.length === 0) throw refusal(name, 'it has a header and no rows of data.');
  const above = sample.rows[sample.rows.indexOf(first) - 1] as SampleRow | undefined;
  let header = headed ? first.cells : uncommented(above, sample.width);

  const remarks = top > 0 ? [`${counted(top, 'title row')} skipped`] : [];
  const regular = body.filter((row) => row.cells.length === sample.width);
  const bodyReach = Math.max(0, ...regular.map(reach));
  if (header?.length === bodyReach - 1 && namesRows(body)) header = ['', ...header];
  const headerReach = (header ?? []).findLastIndex((cell) => cell !== '') + 1;
  const width = Math.max(bodyReach, headerReach);
  if (header && header.length < width) {
    const counts = `${counted(header.length, 'name')}, and the rows below have ${width} fields`;
    throw refusal(atLine(name, first.line), `the header has ${counts}.`);
  }
  const all = Array.from({ length: width }, (_, field) => field);
  const isBlank = (field: number) => !header?.[field] && body.every(({ cells }) => !cells[field]);
  const blanks = all.filter((field) => header && isBlank(field));
  const fields = all.filter((field) => !header || !isBlank(field));
  if (header && fields.length > 1 && /^(|Unnamed: 0|rownames)$/.test(header[fields[0]])) {
    fields.shift();
    remarks.push('the first field taken as row names');
  }
  if (!header) remarks.push('no header row');
  const names =
    header &&
    distinctNames(
      fields.map((field) => header[field]),
      remarks,
    );
  return { width, fields, blanks, names, firstLine: body[0].line, remarks };
}
