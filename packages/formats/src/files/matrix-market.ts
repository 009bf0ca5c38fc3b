// NIST's Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).
import { newEntries, tally } from '../arrays/load-sparse.js';
import { entryWidth, type Entries, type Stored } from '../arrays/stored.js';
import type { Bytes } from '../bytes/bytes.js';
import { atLine, refusal } from '../refusal.js';
import { readRecords, type Records } from '../text/records.js';
import { counted, quote } from '../wording.js';
import {
  atContent,
  MARKET_DIALECT,
  readMarketHeader,
  type MarketHeader,
} from './matrix-market-header.js';
import { soleVariable, type Variable } from './variables.js';

const BATCH = 2 ** 16;

/** Turns the lines after the header into entries, with the mirror images that symmetry implies. */
class Body {
  readonly batch: Entries;
  private found = 0;
  /** Where the next entry of the array format belongs. */
  private row: number;
  private column = 0;

  constructor(
    private readonly name: string,
    private readonly header: MarketHeader,
    private readonly finite: boolean,
  ) {
    this.batch = newEntries(BATCH + 1, entryWidth(header));
    this.row = this.firstRow();
  }

  /** Fills the batch anew; false once the records are used up. */
  read(records: Records): boolean {
    const { coordinate, fields, declared, sizeLine } = this.header;
    for (this.batch.size = 0; this.batch.size < BATCH && records.next();) {
      if (records.line <= sizeLine || !atContent(records) || ++this.found > declared) continue;
      if (records.width !== fields) {
        const cause = `${counted(fields, 'number')} should be here, and it has ${records.width}`;
        throw this.fault(records, `${cause} (entry ${this.found} of ${declared} declared).`);
      }
      if (coordinate) {
        this.add(records, this.index(records, 0), this.index(records, 1), 2);
      } else {
        this.add(records, this.row++, this.column, 0);
        if (this.row < this.header.shape[0]) continue;
        this.column++;
        this.row = this.firstRow();
      }
    }
    return this.batch.size > 0;
  }

  finish(): void {
    const { declared } = this.header;
    if (this.found !== declared)
      throw refusal(this.name, `${declared} entries are declared, and it holds ${this.found}.`);
  }

  private firstRow(): number {
    const { mirror } = this.header;
    return mirror ? this.column + Number(mirror[0] < 0) : 0;
  }

  private add(records: Records, row: number, column: number, at: number): void {
    const { fields, complex, mirror } = this.header;
    const real = at < fields ? this.value(records, at) : 1;
    const imaginary = complex ? this.value(records, at + 1) : 0;
    this.push(row, column, real, imaginary);
    if (mirror && row !== column) this.push(column, row, mirror[0] * real, mirror[1] * imaginary);
  }

  private push(row: number, column: number, real: number, imaginary: number): void {
    const { rows, columns, values } = this.batch;
    const k = this.batch.size++;
    rows[k] = row;
    columns[k] = column;
    values[this.header.complex ? 2 * k : k] = real;
    if (this.header.complex) values[2 * k + 1] = imaginary;
  }

  private index(records: Records, axis: number): number {
    const index = records.values[records.first + axis];
    const most = this.header.shape[axis];
    if (Number.isInteger(index) && index >= 1 && index <= most) return index - 1;
    const what = `${axis === 0 ? 'row' : 'column'} ${quote(records.cell(axis))}`;
    throw this.fault(records, `the ${what} is outside 1…${most}.`);
  }

  private value(records: Records, at: number): number {
    const plain = records.values[records.first + at];
    if (Number.isFinite(plain)) return plain;
    const text = records.cell(at);
    // Fortran writes D for the exponent of a double.
    const fortran = /^[-+]?[\d.]+[de][-+]?\d+$/i.test(text) ? Number(text.replace(/d/i, 'e')) : NaN;
    if (Number.isFinite(fortran)) return fortran;
    if (!this.finite && /^[-+]?nan$/i.test(text)) return NaN;
    if (!this.finite && /^[-+]?inf(inity)?$/i.test(text))
      return text[0] === '-' ? -Infinity : Infinity;
    const column = this.header.coordinate ? records.cell(1) : this.column + 1;
    throw this.fault(
      records,
      `column ${column} holds ${quote(text)}, which is not a finite number.`,
    );
  }

  private fault(records: Records, cause: string): Error {
    return refusal(atLine(this.name, records.line), cause);
  }
}

/** With `finite`, NaN and infinity are faults. */
export async function marketVariable(
  text: Bytes,
  finite: boolean,
  signal?: AbortSignal,
): Promise<Variable> {
  const { name } = text;
  const header = await readMarketHeader(text, signal);
  const { shape, complex } = header;
  const facts = { name, shape, complex, precision: 8 } as const;

  async function* batches(signal?: AbortSignal): AsyncGenerator<Entries> {
    const body = new Body(name, header, finite);
    for await (const records of readRecords(text, MARKET_DIALECT, signal))
      while (body.read(records)) yield body.batch;
    body.finish();
  }
  async function* pieces(signal?: AbortSignal) {
    for await (const { values, size } of batches(signal))
      yield values.subarray(0, size * entryWidth(header));
  }
  // Half of a symmetric array arrives out of order, so it is gathered as sparse entries are.
  const sparse = header.coordinate || header.mirror !== undefined;
  const counts = new Uint32Array(sparse ? shape[1] : 0);
  let entries = 0;
  for await (const batch of batches(signal)) {
    if (sparse) tally(counts, batch.columns, batch.size);
    entries += batch.size;
  }
  const array: Stored = sparse
    ? { ...facts, layout: 'csc', entries, counts: { columns: counts }, batches }
    : { ...facts, layout: 'column-major', numbers: { name, seekable: false, pieces } };
  return soleVariable(array, header.field);
}
