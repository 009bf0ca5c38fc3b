// What a surveyed column is, and the faults that a survey can show.
import { atLine, refusal } from '../refusal.js';
import { counted, listed, quote } from '../wording.js';
import { isNumeric, truthValue } from './cells.js';
import type { Survey } from './survey.js';
import { columnName } from './table.js';

export type ColumnKind = 'number' | 'boolean' | 'text' | 'mixed';

/** `mixed` is a column of numbers but for some cells. */
export function kindOf(survey: Survey, column: number): ColumnKind {
  const odd = survey.oddities[column];
  if (!odd?.words) return 'number';
  const levels = [...odd.levels.keys()];
  const numbers = survey.numbers[column];
  if (numbers === 0 && levels.every((level) => !Number.isNaN(truthValue(level)))) return 'boolean';
  // A column with few numbers is still numeric if one or two words, like "-", fill the rest.
  const filler = numbers > 0 && levels.length <= 2 && 10 * numbers >= odd.words;
  return numbers >= odd.words || filler || levels.every(isNumeric) ? 'mixed' : 'text';
}

export function notNumbers(survey: Survey, column: number, advice = ''): Error {
  const { words = 0, examples = [] } = survey.oddities[column] ?? {};
  const cells = listed(examples.map(({ line, text }) => `${quote(text)} on line ${line}`));
  const name = quote(columnName(survey.table, column));
  const count = counted(
    words,
    'cell that is not a finite number',
    'cells that are not finite numbers',
  );
  const more = words > examples.length ? ', …' : '';
  return refusal(survey.table.name, `column ${name} has ${count}: ${cells}${more}.${advice}`);
}

export const MISSING_ADVICE =
  ' Use --missing drop to leave such rows out, or --missing mean to fill the gaps.';

export function checkComplete(survey: Survey, columns: readonly number[], advice = ''): void {
  for (const column of columns) {
    const odd = survey.oddities[column];
    if (!odd?.missing) continue;
    const name = quote(columnName(survey.table, column));
    const cause = `column ${name} has ${counted(odd.missing, 'missing value')}, the first here.`;
    throw refusal(atLine(survey.table.name, odd.firstMissingLine), cause + advice);
  }
}

export function checkNoTotal({ table, totalLine }: Survey): void {
  if (totalLine === undefined) return;
  throw refusal(atLine(table.name, totalLine), 'this row is the total of the others. Remove it.');
}
