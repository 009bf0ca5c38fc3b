// Which fields of a table hold its columns, and what they are called.
import { atLine, refusal } from '../refusal.js';
import { counted, quote } from '../wording.js';
import { foldName, isWhole, isWord } from './cells.js';
import type { Sample, SampleRow } from './sample.js';
import { findTop, isHeader, reach } from './top.js';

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
  if (taken.size === names.length && !taken.has('')) return names;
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
  const { rows, numeric, top } = findTop(sample);
  if (rows.length === 0) throw refusal(name, 'it holds no data.');
  const first = rows[top];
  const holdsExpected = () => {
    const folded = new Set(first.cells.map(foldName));
    return expected.length > 0 && expected.every((it) => folded.has(foldName(it)));
  };
  const plainly = numeric.length > 0 && numeric.every((field) => isWord(first.cells[field] ?? ''));
  const headed = plainly || holdsExpected() || isHeader(name, rows.slice(top), numeric);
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
