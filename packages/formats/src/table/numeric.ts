import type { StoredDense } from '../arrays/stored.js';
import { refusal } from '../refusal.js';
import { listed, quote, summary } from '../wording.js';
import { codedMatrix } from './coded.js';
import { checkComplete, checkNoTotal, kindOf, notNumbers } from './kinds.js';
import { Survey } from './survey.js';
import { chosenColumns, columnName, type Table } from './table.js';

/** A table's columns of numbers, or the one named. With `finite`, gaps and infinity are faults. */
export async function numericColumns(
  table: Table,
  name: string | undefined,
  finite: boolean,
  signal?: AbortSignal,
): Promise<StoredDense> {
  const columns = chosenColumns(table, name);
  const survey = await Survey.of(table, { columns, infinite: !finite }, signal);
  checkNoTotal(survey);
  const mixed = columns.find((column) => kindOf(survey, column) === 'mixed');
  if (mixed !== undefined) throw notNumbers(survey, mixed);
  const text = columns.filter((column) => kindOf(survey, column) === 'text');
  const used = columns.filter((column) => kindOf(survey, column) !== 'text');
  if (columns.length === 0) throw refusal(table.name, 'it holds no data.');
  if (used.length === 0) throw notNumbers(survey, columns[0]);
  if (finite) checkComplete(survey, used);
  const matrix = codedMatrix(
    survey,
    used.map((column) => ({ column })),
  );
  const textNames = listed(
    text.map((column) => quote(columnName(table, column))),
    8,
  );
  const remarks = [...table.remarks, text.length > 0 && `text left out: ${textNames}`];
  const notes = remarks.some(Boolean) ? [summary(table.name, matrix.shape, remarks)] : [];
  return { ...matrix, notes, names: table.names && used.map((it) => columnName(table, it)) };
}
