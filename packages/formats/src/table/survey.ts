// One pass over a table, to learn what its columns hold.
import { LIMITS } from '../limits.js';
import { readRecords, type Records } from '../text/records.js';
import type { Meaning } from './meaning.js';
import { nextRow, type Table } from './table.js';

/** A column's cells that are not numbers. */
export interface Oddities {
  missing: number;
  firstMissingLine: number;
  words: number;
  /** How often each text appears; it stops growing one past the limit on categories. */
  levels: Map<string, { count: number }>;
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
  readonly oddities: (Oddities | undefined)[];
  /** The line of the last row kept, if it is the total of the others. */
  totalLine?: number;
  private targets = new Float64Array(1024);
  /** By column: the latest cell that was not a plain number. */
  private readonly odd: Meaning[];

  private constructor(
    readonly table: Table,
    readonly plan: SurveyPlan,
  ) {
    this.odd = new Array<Meaning>(table.fields.length);
    this.oddities = new Array<Oddities | undefined>(table.fields.length);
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
    const { values, first, line } = records;
    let incomplete = false;
    let noTarget = false;
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      const at = first + fields[column];
      const asText = textual?.has(column) ?? false;
      if (!asText && Number.isFinite(values[at])) continue;
      const meaning = (odd[column] = this.table.meaning(records.cell(fields[column])));
      const { missing, number, infinite } = meaning;
      values[at] = asText ? NaN : this.plan.infinite && infinite ? infinite : number;
      if (!missing) continue;
      incomplete = true;
      noTarget ||= column === target;
      const oddities = this.odditiesOf(column);
      if (oddities.missing++ === 0) oddities.firstMissingLine = line;
    }
    const row = this.rows++;
    if (skip?.(row, noTarget, incomplete)) {
      this.skipped.push(row);
      return;
    }
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      const value = values[first + fields[column]];
      if (!Number.isNaN(value)) {
        numbers[column]++;
        sums[column] += value;
      } else if (!odd[column].missing) {
        this.addWord(column, odd[column].text, line);
      }
    }
    if (target !== undefined) {
      const value = values[first + fields[target]];
      this.addTarget(Number.isNaN(value) ? odd[target].truth : value);
    }
    const total = Number.isNaN(values[first]) && this.kept > 2 && this.isTotal(records);
    this.totalLine = total ? line : undefined;
  }

  /** Whether a row says that it is a total, and in some column is the sum of the rows above. */
  private isTotal(records: Records): boolean {
    if (!/^((grand )?totals?|sum)\b/i.test(records.cell(0))) return false;
    return this.plan.columns.some((column) => {
      const value = records.values[records.first + this.table.fields[column]];
      return value !== 0 && Math.abs(this.sums[column] / value - 2) < 1e-4;
    });
  }

  private odditiesOf(column: number): Oddities {
    return (this.oddities[column] ??= {
      missing: 0,
      firstMissingLine: 0,
      words: 0,
      levels: new Map(),
      examples: [],
    });
  }

  private addWord(column: number, text: string, line: number): void {
    const oddities = this.odditiesOf(column);
    const { levels, examples } = oddities;
    oddities.words++;
    if (examples.length < 5) examples.push({ line, text });
    if (levels.size > LIMITS.categories) return;
    const level = levels.get(text);
    if (level) level.count++;
    else levels.set(text, { count: 1 });
  }

  private addTarget(value: number): void {
    if (this.kept > this.targets.length) {
      const larger = new Float64Array(2 * this.targets.length);
      larger.set(this.targets);
      this.targets = larger;
    }
    this.targets[this.kept - 1] = value;
  }
}
