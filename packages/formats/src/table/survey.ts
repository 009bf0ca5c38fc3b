// One pass over a table, to learn what its columns hold.
import { LIMITS } from '../limits.js';
import { readRecords, type Records } from '../text/records.js';
import { infiniteValue, isMissing, truthValue } from './cells.js';
import { cellNumber, nextRow, type Table } from './table.js';

/** A column's cells that are not numbers. */
export interface Oddities {
  missing: number;
  firstMissingLine: number;
  words: number;
  /** How often each text appears; it stops growing one past the limit on categories. */
  levels: Map<string, number>;
  /** The first few texts. */
  examples: { line: number; text: string }[];
}

export interface SurveyPlan {
  columns: number[];
  /** Those of `columns` whose numbers are taken as text too. */
  textual?: ReadonlySet<number>;
  /** One of `columns`, whose values are kept. */
  target?: number;
  /** Whether infinity counts as a number. */
  infinite?: boolean;
  /** Whether to leave a row out, given whether its target, or any cell, is missing. */
  skip?: (row: number, noTarget: boolean, incomplete: boolean) => boolean;
}

export class Survey {
  /** All rows of data, kept or not. */
  rows = 0;
  readonly skipped: number[] = [];
  /** By column, over the rows kept. */
  readonly numbers: Float64Array;
  readonly sums: Float64Array;
  readonly oddities = new Map<number, Oddities>();
  private targets = new Float64Array(1024);
  /** The current row's cells that are not numbers. */
  private readonly odd: { column: number; text: string; missing: boolean }[] = [];

  private constructor(
    readonly table: Table,
    readonly plan: SurveyPlan,
  ) {
    this.numbers = new Float64Array(table.fields.length);
    this.sums = new Float64Array(table.fields.length);
  }

  static async of(table: Table, plan: SurveyPlan, signal?: AbortSignal): Promise<Survey> {
    const survey = new Survey(table, plan);
    for await (const records of readRecords(table.text, table, signal))
      while (nextRow(table, records)) survey.add(records);
    return survey;
  }

  get kept(): number {
    return this.rows - this.skipped.length;
  }

  get target(): Float64Array {
    return this.targets.subarray(0, this.kept);
  }

  private add(records: Records): void {
    const { odd, numbers, sums } = this;
    const { fields } = this.table;
    const { columns, textual, target, skip } = this.plan;
    const { values, first } = records;
    if (odd.length > 0) odd.length = 0;
    if (textual) for (const column of textual) values[first + fields[column]] = NaN;
    for (let k = 0; k < columns.length; k++) {
      const at = first + fields[columns[k]];
      if (!Number.isFinite(values[at])) values[at] = this.interpret(records, columns[k]);
    }
    const gaps = odd.length > 0 ? odd.filter(({ missing }) => missing) : odd;
    for (const { column } of gaps) {
      const oddities = this.odditiesOf(column);
      if (oddities.missing++ === 0) oddities.firstMissingLine = records.line;
    }
    const row = this.rows++;
    if (
      skip?.(
        row,
        gaps.some(({ column }) => column === target),
        gaps.length > 0,
      )
    ) {
      this.skipped.push(row);
      return;
    }
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      const value = values[first + fields[column]];
      if (Number.isNaN(value)) continue;
      numbers[column]++;
      sums[column] += value;
    }
    for (const { column, text, missing } of odd)
      if (!missing) this.addWord(column, text, records.line);
    if (target !== undefined) this.addTarget(records, fields[target]);
  }

  private interpret(records: Records, column: number): number {
    const text = records.cell(this.table.fields[column]);
    if (!this.plan.textual?.has(column)) {
      const value = cellNumber(this.table, text);
      if (!Number.isNaN(value)) return value;
      if (this.plan.infinite && !Number.isNaN(infiniteValue(text))) return infiniteValue(text);
    }
    this.odd.push({ column, text, missing: isMissing(text) });
    return NaN;
  }

  private odditiesOf(column: number): Oddities {
    let found = this.oddities.get(column);
    if (!found) {
      found = { missing: 0, firstMissingLine: 0, words: 0, levels: new Map(), examples: [] };
      this.oddities.set(column, found);
    }
    return found;
  }

  private addWord(column: number, text: string, line: number): void {
    const oddities = this.odditiesOf(column);
    const { levels, examples } = oddities;
    oddities.words++;
    if (examples.length < 5) examples.push({ line, text });
    if (levels.size <= LIMITS.categories) levels.set(text, (levels.get(text) ?? 0) + 1);
  }

  private addTarget(records: Records, field: number): void {
    if (this.kept > this.targets.length) {
      const larger = new Float64Array(2 * this.targets.length);
      larger.set(this.targets);
      this.targets = larger;
    }
    const value = records.values[records.first + field];
    this.targets[this.kept - 1] = Number.isNaN(value) ? truthValue(records.cell(field)) : value;
  }
}
