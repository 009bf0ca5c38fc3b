import { matrixSource } from '../arrays/matrix-source.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';
import { truthValue } from '../table/cells.js';
import { codedMatrix, type CodedColumn } from '../table/coded.js';
import { checkComplete, checkNoTotal, kindOf, MISSING_ADVICE, notNumbers } from '../table/kinds.js';
import { Survey, type SurveyPlan } from '../table/survey.js';
import { columnFinder, columnList, columnName, noSuchColumn, type Table } from '../table/table.js';
import { listed, quote, summary } from '../wording.js';
import { codedColumns, type Coding } from './coding.js';
import {
  checkTarget,
  gapRemarks,
  keptTarget,
  targetFile,
  type Dataset,
  type DatasetOptions,
} from './target.js';

const DROP_ADVICE = ' Leave the column out with --drop.';

/** From this many rows on, a text column that never repeats holds labels and not categories. */
const LABEL_ROWS = 20;

const levelsOf = (survey: Survey, column: number) =>
  survey.oddities[column]?.levels ?? new Map<string, { count: number }>();

function holdsLabels(survey: Survey, column: number): boolean {
  const counts = [...levelsOf(survey, column).values()].map(({ count }) => count);
  if (counts.length >= LABEL_ROWS && counts.every((count) => count === 1)) return true;
  if (counts.length <= LIMITS.categories) return false;
  const name = quote(columnName(survey.table, column));
  const cause = `column ${name} has more than ${LIMITS.categories} different texts.`;
  throw refusal(survey.table.name, cause + DROP_ADVICE);
}

function meansOf(survey: Survey, { column, levels }: CodedColumn): number[] {
  const counts = levelsOf(survey, column);
  const present = survey.numbers[column] + (survey.oddities[column]?.words ?? 0);
  if (levels) return levels.map((level) => (counts.get(level)?.count ?? 0) / present);
  const trues = [...counts].reduce(
    (total, [text, { count }]) => total + count * truthValue(text),
    0,
  );
  return [(survey.sums[column] + trues) / present || 0];
}

/** Surveys the table, and refuses what no coding can mend. */
async function checkedSurvey(table: Table, plan: SurveyPlan, signal?: AbortSignal) {
  const survey = await Survey.of(table, plan, signal);
  checkNoTotal(survey);
  for (const column of plan.columns) {
    const isTarget = column === plan.target;
    const kind = kindOf(survey, column);
    if (kind === 'mixed' || (isTarget && kind === 'text')) {
      const advice = isTarget
        ? ' The target must be numeric.'
        : ` Mend them, or leave the column out with --drop.`;
      throw notNumbers(survey, column, advice);
    }
    if (survey.oddities[column]?.missing === survey.rows) {
      const cause = `column ${quote(columnName(table, column))} has no values.`;
      throw refusal(table.name, cause + (isTarget ? '' : DROP_ADVICE));
    }
  }
  if (survey.kept === 0) throw refusal(table.name, 'every row has a missing value.');
  // Where text is mixed with a few numbers, those are categories too.
  const text = plan.columns.filter((column) => kindOf(survey, column) === 'text');
  const textual = new Set(text.filter((column) => survey.numbers[column] > 0));
  return {
    text,
    survey: textual.size > 0 ? await Survey.of(table, { ...plan, textual }, signal) : survey,
  };
}

export async function tableDataset(table: Table, options: DatasetOptions): Promise<Dataset> {
  const { missing = 'error', signal } = options;
  if (options.target === undefined) {
    const cause = `say which column to predict with --target. Its columns are ${columnList(table)}.`;
    throw refusal(table.name, cause);
  }
  const find = columnFinder(table);
  const target = find(options.target);
  const outside = target === undefined ? await targetFile(options.target, options) : undefined;
  if (target === undefined && !outside)
    throw noSuchColumn(table, options.target, ' for --target, nor is there such a file');
  const dropped = new Set<number>();
  for (const name of options.drop ?? []) {
    const column = find(name);
    if (column === undefined) throw noSuchColumn(table, name, ' for --drop');
    if (column !== target) dropped.add(column);
  }

  const all = [...table.fields.keys()];
  const plan: SurveyPlan = { columns: all.filter((column) => !dropped.has(column)), target };
  if (missing !== 'error') {
    plan.skip = (row, noTarget, incomplete) =>
      noTarget || Number.isNaN(outside?.values[row]) || (incomplete && missing === 'drop');
  }
  const { survey, text } = await checkedSurvey(table, plan, signal);
  const labels = new Set(text.filter((column) => holdsLabels(survey, column)));
  const needed = plan.columns.filter((column) => !labels.has(column));
  if (missing === 'error') checkComplete(survey, needed, MISSING_ADVICE);
  if (outside) checkTarget(table.name, outside, survey.rows, missing);

  const coding: Coding = {
    version: 1,
    columns: all.length,
    ...(table.names && { names: table.names }),
    base: 1,
    ...(target !== undefined && { target }),
    omitted: all.filter((column) => column === target || dropped.has(column) || labels.has(column)),
    categories: text
      .filter((column) => !labels.has(column))
      .map((column) => ({ column, levels: [...levelsOf(survey, column).keys()].sort() })),
    missing,
    ...(table.settled && { decimal: table.decimal }),
  };
  const columns = codedColumns(coding);
  if (columns.length === 0) throw refusal(table.name, 'no column is left to predict from.');
  if (missing === 'mean') coding.means = columns.flatMap((column) => meansOf(survey, column));

  const matrix = codedMatrix(survey, columns, coding.means);
  const clause = (what: string, which: number[]) =>
    which.length > 0 &&
    `${what}: ${listed(
      which.map((it) => quote(columnName(table, it))),
      8,
    )}`;
  const targetName = outside?.name ?? columnName(table, target ?? 0);
  const gaps = ({ column }: CodedColumn) =>
    survey.kept - survey.numbers[column] - (survey.oddities[column]?.words ?? 0);
  const line = summary(table.name, matrix.shape, [
    `target ${quote(targetName)}`,
    ...table.remarks,
    clause(
      'one-hot coded',
      coding.categories.map(({ column }) => column),
    ),
    clause(
      'coded as 1 and 0',
      needed.filter((column) => kindOf(survey, column) === 'boolean'),
    ),
    clause('dropped', [...dropped]),
    clause('left out as labels, since no text repeats', [...labels]),
    ...gapRemarks(
      missing,
      survey.skipped.length,
      columns.reduce((sum, it) => sum + gaps(it), 0),
    ),
  ]);
  return {
    matrix: matrixSource({ ...matrix, notes: [line] }),
    target: outside ? keptTarget(outside.values, survey.skipped) : keptTarget(survey.target, []),
    targetName,
    coding,
    files: outside?.path ? [outside.path] : [],
  };
}
