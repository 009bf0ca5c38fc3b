import { suggestion } from '@proxfleet/core/internal';
import type { Bytes } from '../bytes/bytes.js';
import { atLine, refusal } from '../refusal.js';
import type { Decimal, Records } from '../text/records.js';
import { counted, listed, quote } from '../wording.js';
import { foldName } from './cells.js';
import { findNotation, type Notation } from './decimal.js';
import { findLayout, type Layout } from './layout.js';
import { interpreter, type Meaning } from './meaning.js';
import { isComment, readSample, type Sample } from './sample.js';

/** A delimited text whose form is known. Its rows have not been read yet. */
export interface Table extends Layout, Notation {
  name: string;
  text: Bytes;
  separator: string;
  meaning: (text: string) => Meaning;
}

export interface TableHints {
  /** Names that the header should hold. */
  expected?: string[];
  earlier?: Decimal;
  signal?: AbortSignal;
}

/** One name above rows like `1,5` is a column with decimal commas, not row names and a column. */
function rejoined(sample: Sample): Sample {
  if (sample.separator !== ',' || sample.width !== 2) return sample;
  const [header, ...body] = sample.rows.map(({ cells }) => cells.join(','));
  const single = !header.includes(',');
  const numbered = body.every((row, k) => row.startsWith(`${k + 1},`));
  if (!single || numbered || !body.every((row) => /^-?\d+(,\d+([eE][-+]?\d+)?)?$/.test(row)))
    return sample;
  const rows = sample.rows.map((row) => ({ ...row, cells: [row.cells.join(',')] }));
  return { ...sample, separator: '\t', width: 1, rows };
}

export async function openTable(text: Bytes, hints: TableHints = {}): Promise<Table> {
  const sample = rejoined(await readSample(text, hints.signal));
  const layout = findLayout(text.name, sample, hints.expected);
  const notation = await findNotation(text, sample.separator, layout, hints);
  if (sample.legacy) layout.remarks.push('text taken as Windows-1252, since it is not UTF-8');
  if (notation.remark) layout.remarks.push(notation.remark);
  return {
    name: text.name,
    text,
    separator: sample.separator,
    meaning: interpreter(notation),
    ...layout,
    ...notation,
  };
}

/** Moves to the next row of data, and checks its length. */
export function nextRow(table: Table, records: Records): boolean {
  while (records.next()) {
    if (records.line < table.firstLine) continue;
    const fits = records.width >= table.width && records.emptyFrom(table.width);
    if (fits && table.blanks.every((field) => records.cell(field) === '')) return true;
    if (isComment(records.raw(0)) || records.emptyFrom(0)) continue;
    const cause = fits
      ? 'it has a value in a column with no name. Give that column a name.'
      : `it has ${counted(records.width, 'field')}, and the table has ${table.width}.`;
    throw refusal(atLine(table.name, records.line), cause);
  }
  return false;
}

/** Without a header, columns are known by their position, from 1. */
export function columnName(table: Table, column: number): string {
  return table.names?.[column] ?? String(column + 1);
}

export function columnList(table: Table): string {
  if (!table.names) return `numbered 1 to ${table.fields.length}, as it has no header row`;
  return listed(table.names.map(quote));
}

/** Looks columns up by their exact name, or else regardless of case and padding. */
export function columnFinder(table: Table): (name: string) => number | undefined {
  const { names, fields } = table;
  if (!names)
    return (name) => (/^[1-9]\d*$/.test(name) && +name <= fields.length ? +name - 1 : undefined);
  const exact = new Map<string, number>();
  names.forEach((name, column) => exact.set(name, column));
  const folded = new Map<string, number>();
  return (name) => {
    if (exact.has(name)) return exact.get(name);
    if (folded.size === 0)
      names.map(foldName).forEach((it, column) => folded.set(it, folded.has(it) ? -1 : column));
    const column = folded.get(foldName(name));
    if (column !== -1) return column;
    throw refusal(table.name, `several columns match ${quote(name)}. Give the exact case.`);
  };
}

export function noSuchColumn(table: Table, name: string, purpose = ''): Error {
  const hint = suggestion(name, table.names ?? []);
  const cause = `it has no column ${quote(name)}${purpose}.${hint}`;
  return refusal(table.name, `${cause} Its columns are ${columnList(table)}.`);
}

/** The named column, or with no name all of them. */
export function chosenColumns(table: Table, name?: string): number[] {
  if (name === undefined) return [...table.fields.keys()];
  const column = columnFinder(table)(name);
  if (column === undefined) throw noSuchColumn(table, name);
  return [column];
}
