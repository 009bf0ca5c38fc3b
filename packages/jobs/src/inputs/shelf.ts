import {
  isSparse,
  majorAxis,
  ProxfleetError,
  type Axis,
  type Matrix,
} from '@proxfleet/core/internal';
import { scanMatrix, type MatrixSource } from '@proxfleet/formats/internal';
import { heldPart, matrixOperator, type Operator } from '@proxfleet/operators/internal';
import { isFileReference } from '../schema/arrays.js';
import type { StoredInput } from '../schema/operators.js';
import { matrixOfRows, memorySource } from './memory-matrix.js';
import type { Own } from './own-operator.js';

type Part = { axis: Axis; from: number; to: number; total: number };

/** What a node holds of one stored matrix: `part` of it, or else all. */
export interface Held {
  matrix: Matrix;
  part?: Part;
  /** That of the whole matrix, so that a rank divides the problem as its loader did. */
  work: number;
}

export function heldOperators(held: readonly Held[]): Operator[] {
  return held.map(({ matrix, part, work }) => ({
    ...(part ? heldPart(matrix, part) : matrixOperator(matrix)),
    work,
  }));
}

export async function openSource(
  name: string,
  input: StoredInput,
  changed: boolean,
  signal?: AbortSignal,
): Promise<MatrixSource> {
  if (isFileReference(input)) return scanMatrix(input, { signal });
  return memorySource(name, Array.isArray(input) ? matrixOfRows(name, input) : input, changed);
}

/**
 * The stored matrices inside a job's operators, scanned but not loaded. Operators built on its
 * stand-ins have the right shapes, and taking a block of one marks what `load` has to read.
 */
export class Shelf {
  readonly standIns: Operator[] = [];
  readonly notes: string[] = [];
  /** Those of the arrays that the built-in operators take and give. */
  readonly shapes: number[][] = [];
  bytes = 0;
  /** The job holds an object of the caller's, which cannot be sent to another thread. */
  inCaller = false;
  private readonly items: { name: string; source: MatrixSource; part?: Part }[] = [];

  constructor(readonly signal?: AbortSignal) {}

  /** Gives the matrix's place among the stand-ins, and among what `load` gives. */
  async add(name: string, input: StoredInput): Promise<number> {
    const source = await openSource(name, input, false, this.signal);
    const { rows, columns, entries, precision, layout, complex } = source.facts;
    if (complex) throw new ProxfleetError('input', `${name} is complex, and must be real here.`);
    const index = this.items.push({ name, source }) - 1;
    const unloaded = (): never => {
      throw new ProxfleetError('internal', `${name} is not loaded.`);
    };
    const whole = { rows, columns, work: entries, apply: unloaded, applyAdjoint: unloaded };
    const marking = (axis: Axis) => (from: number, to: number) => {
      // Several terms may share one matrix, and the node then holds what any of them needs.
      const item = this.items[index];
      const wanted = [{ from, to }, item.part ?? { from, to }];
      const [low, high] = [
        Math.min(...wanted.map((it) => it.from)),
        Math.max(...wanted.map((it) => it.to)),
      ];
      item.part = { axis, from: low, to: high, total: whole[axis] };
      return { ...whole, [axis]: to - from };
    };
    this.standIns.push({ ...whole, rowBlock: marking('rows'), columnBlock: marking('columns') });
    this.notes.push(...source.notes);
    this.bytes += entries * (precision + (layout.startsWith('cs') ? 4 : 0));
    return index;
  }

  own<T extends object>(code: T | URL): Own<T> {
    if (code instanceof URL) return code.href;
    this.inCaller = true;
    return code;
  }

  /** Reads what was marked since the last load, and the whole of each matrix that was not. */
  async load(signal?: AbortSignal): Promise<Held[]> {
    const wanted = this.items.map((item) => ({ ...item }));
    for (const item of this.items) item.part = undefined;
    const held: Held[] = [];
    for (const { name, source, part } of wanted) {
      const shard = part && { axis: part.axis, runs: [[part.from, part.to] as const] };
      const matrix =
        part && part.from === part.to
          ? nothingOf(source, part.axis)
          : await source.load(shard, { signal });
      checkEntries(name, matrix, part);
      held.push({ matrix, part, work: source.facts.entries });
    }
    return held;
  }
}

function nothingOf({ facts: { rows, columns } }: MatrixSource, axis: Axis): Matrix {
  const layout = axis === 'rows' ? 'row-major' : 'column-major';
  return { layout, rows, columns, [axis]: 0, values: new Float64Array(0) };
}

function checkEntries(name: string, matrix: Matrix, part?: Part): void {
  const { values } = matrix;
  let at = 0;
  while (at < values.length && Number.isFinite(values[at])) at++;
  if (at === values.length) return;
  const byRows = majorAxis(matrix) === 'rows';
  const length = byRows ? matrix.columns : matrix.rows;
  const [line, place] = isSparse(matrix)
    ? [matrix.pointers.findLastIndex((pointer) => pointer <= at), matrix.indices[at]]
    : [Math.floor(at / length), at % length];
  const found = byRows ? { rows: line, columns: place } : { rows: place, columns: line };
  if (part) found[part.axis] += part.from;
  const entry = `row ${found.rows + 1}, column ${found.columns + 1} (counting from 1)`;
  const message = `${name} holds ${values[at]} at ${entry}. Every entry must be finite.`;
  throw new ProxfleetError('input', message);
}
