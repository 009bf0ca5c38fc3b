// Lines of `label index:value …`, as LIBSVM and SVMlight write them.
import { sharedArray } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { tally } from '../arrays/load-sparse.js';
import type { Entries, StoredSparse } from '../arrays/stored.js';
import type { Bytes } from '../bytes/bytes.js';
import { LIMITS } from '../limits.js';
import { atLine, changed, refusal } from '../refusal.js';
import { decodeNarrow } from '../text/encoding.js';
import { splitAhead, type Lines } from '../text/lines.js';
import { quote } from '../wording.js';

export interface Libsvm {
  features: StoredSparse;
  /** NaN where a line has none. */
  labels: Float64Array;
  /** The index that the file gives to the first column. */
  base: 0 | 1;
}

/** A run of lines, as `splitLibsvm` leaves it. */
interface Block {
  firstLine: number;
  labels: Float64Array;
  rows: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

/** Whether the start of a text is LIBSVM. Lines that hold only a label could be a table too. */
export function isLibsvm(start: string, extension: string): boolean {
  const lines = start
    .split(/[\r\n]+/)
    .map((line) => line.slice(0, 200).replace(/#.*/, '').trim())
    .filter((line) => !/^[-+.\deE]*$/.test(line))
    .slice(0, 20);
  const labelled = /^[-+.,\w]+\s+(qid|-?\d+):[^\s:,;]+(\s+\S+:|$)/;
  const bare = /^\d+:[^\s:,;]+\s+\d+:[^\s:,;]+(\s|$)/;
  const matches = lines.filter((line) => labelled.test(line) || bare.test(line)).length;
  return (
    /^\.(libsvm|svm|svmlight)$/.test(extension) ||
    (matches > 0 && lines[0].includes(':') && 2 * matches >= lines.length)
  );
}

function tooLarge(index: string | number): string {
  return `the index ${index} is past the limit of ${LIMITS.sparseAxis} columns.`;
}

function diagnose(rest: Buffer): string {
  const token = decodeNarrow(rest.subarray(0, 200)).split(/[ \t\r\n]/)[0];
  const [, index, value] = /^(?:(\d+):)?(.*)$/s.exec(token) ?? [];
  if (Number(index) > LIMITS.sparseAxis) return tooLarge(index);
  if (index) return `column ${index} holds ${quote(value)}, which is not a finite number.`;
  if (/^[^:]+,[^:]+$/.test(token)) return `${quote(token)} is not a label: one number is needed.`;
  return `${quote(token)} is neither a finite label at the start of the line nor index:value.`;
}

function blocks(text: Bytes, signal?: AbortSignal): AsyncGenerator<Block> {
  const allocate = (room: number) => ({
    labels: new Float64Array(room),
    rows: new Int32Array(2 * room),
    indices: new Int32Array(room),
    values: new Float64Array(room),
  });
  const outputs = [allocate(0), allocate(0)];
  const stop = new Int32Array(2);
  async function split(lines: Lines, turn: number): Promise<Block> {
    const { length } = lines.text;
    // A row or an entry takes two bytes or more.
    if (outputs[turn].labels.length <= length / 2) outputs[turn] = allocate(length + 1);
    const { labels, rows, values, indices } = outputs[turn];
    const count = await kernels.splitLibsvmInBackground(
      lines.text,
      labels,
      rows,
      values,
      indices,
      stop,
    );
    const firstLine = lines.line;
    lines.line += stop[1];
    if (stop[0] < length)
      throw refusal(atLine(text.name, lines.line), diagnose(lines.text.subarray(stop[0])));
    const size = count > 0 ? rows[2 * count - 2] : 0;
    return {
      firstLine,
      labels: labels.subarray(0, count),
      rows,
      indices: indices.subarray(0, size),
      values,
    };
  }
  return splitAhead(text, split, signal);
}

/** Refuses repeated and oversized indices, and gives the largest. */
function checkIndices(name: string, { firstLine, labels, rows, indices }: Block): number {
  let largest = -1;
  for (let row = 0, start = 0; row < labels.length; start = rows[2 * row++]) {
    const end = rows[2 * row];
    let last = -1;
    let k = start;
    while (k < end && indices[k] > last) last = indices[k++];
    let fault: string | undefined;
    if (k < end) {
      const sorted = indices.slice(start, end).sort();
      const repeat = sorted.find((index, at) => index === sorted[at + 1]);
      if (repeat !== undefined) fault = `the index ${repeat} appears twice.`;
      last = sorted[sorted.length - 1];
    }
    if (last > LIMITS.sparseAxis) fault = tooLarge(last);
    if (fault) throw refusal(atLine(name, firstLine + rows[2 * row + 1]), fault);
    largest = Math.max(largest, last);
  }
  return largest;
}

/** Numbers a block's entries from `firstRow` and from 0, and leaves out those past `width`. */
function toEntries(block: Block, firstRow: number, base: number, width: number, rows: Int32Array) {
  const { indices: columns, values } = block;
  let size = 0;
  for (let row = 0, k = 0; row < block.labels.length; row++) {
    for (const end = block.rows[2 * row]; k < end; k++) {
      const column = columns[k] - base;
      if (column < 0 || column >= width) continue;
      rows[size] = firstRow + row;
      columns[size] = column;
      values[size++] = values[k];
    }
  }
  return { size, rows, columns, values };
}

/** `fixed` is the numbering of an earlier file, which this one must follow. */
export async function scanLibsvm(
  text: Bytes,
  signal?: AbortSignal,
  fixed?: { base?: 0 | 1; width: number },
): Promise<Libsvm> {
  const { name } = text;
  const labelRuns: Float64Array[] = [];
  let counts = new Uint32Array(1);
  let [rows, entries, largest] = [0, 0, -1];
  for await (const block of blocks(text, signal)) {
    largest = Math.max(largest, checkIndices(name, block));
    if (largest >= counts.length) {
      const larger = new Uint32Array(Math.ceil(1.25 * largest) + 1);
      larger.set(counts);
      counts = larger;
    }
    tally(counts, block.indices, block.indices.length);
    labelRuns.push(block.labels.slice());
    rows += block.labels.length;
    entries += block.indices.length;
    if (rows > LIMITS.sparseAxis)
      throw refusal(name, `it has more rows than the limit of ${LIMITS.sparseAxis}.`);
  }
  const labels = sharedArray(Float64Array, rows);
  labelRuns.splice(0).reduce((at, run) => (labels.set(run, at), at + run.length), 0);

  const base = fixed?.base ?? (counts[0] > 0 ? 0 : 1);
  if (base === 1 && counts[0] > 0)
    throw refusal(name, 'it uses the index 0, and the fitted data counted its columns from 1.');
  const found = Math.max(0, largest + 1 - base);
  const width = fixed?.width ?? found;
  const notes =
    base === 0 && fixed?.base === undefined
      ? ['The index 0 appears, so columns count from zero.']
      : [];
  if (found > width)
    notes.push(`Indices above ${width - 1 + base} were not in the fitted data, and are ignored.`);
  if (found < width)
    notes.push(`Indices above ${found - 1 + base} do not appear, so those columns are zero.`);

  async function* batches(signal?: AbortSignal): AsyncGenerator<Entries> {
    let rowIndices = new Int32Array(0);
    let firstRow = 0;
    for await (const block of blocks(text, signal)) {
      if (rowIndices.length < block.indices.length)
        rowIndices = new Int32Array(block.values.length);
      if (firstRow + block.labels.length > rows) throw changed(name);
      yield toEntries(block, firstRow, base, width, rowIndices);
      firstRow += block.labels.length;
    }
  }
  const features: StoredSparse = {
    name,
    shape: [rows, width],
    layout: 'csc',
    complex: false,
    precision: 8,
    entries,
    counts: { columns: counts.subarray(base, base + width) },
    notes,
    batches,
  };
  return { features, labels, base };
}
