import {
  IndexMap,
  isSparse,
  majorAxis,
  ProxfleetError,
  sharedArray,
  type Matrix,
  type Shard,
  type SparseMatrix,
} from '@proxfleet/core/internal';
import type { MatrixSource } from '@proxfleet/formats/internal';
import { onHugePages } from '@proxfleet/kernels/internal';

/**
 * A caller's matrix as a source. Loading copies it into shared memory, unless it is there already,
 * is wanted whole, and will not be `changed`.
 */
export function memorySource(name: string, matrix: Matrix, changed: boolean): MatrixSource {
  checkMatrix(name, matrix);
  const { rows, columns, layout, values, complex = false } = matrix;
  const entries = values.length / (complex ? 2 : 1);
  const arrays = isSparse(matrix) ? [values, matrix.indices, matrix.pointers] : [values];
  const usable = !changed && arrays.every(({ buffer }) => buffer instanceof SharedArrayBuffer);
  return {
    facts: {
      rows,
      columns,
      layout,
      complex,
      entries,
      precision: values instanceof Float32Array ? 4 : 8,
    },
    notes: [],
    counts(axis) {
      if (!isSparse(matrix)) return Promise.resolve(undefined);
      const { pointers, indices } = matrix;
      const counts = new Uint32Array(matrix[axis]);
      if (axis === majorAxis(matrix))
        counts.forEach((_, k) => (counts[k] = pointers[k + 1] - pointers[k]));
      else for (const index of indices) counts[index]++;
      return Promise.resolve(counts);
    },
    load(shard = { axis: 'rows', runs: [[0, rows]] }) {
      const whole = new IndexMap(matrix[shard.axis], shard.runs).size === matrix[shard.axis];
      return Promise.resolve(usable && whole ? matrix : copyShard(matrix, shard));
    },
  };
}

function checkMatrix(name: string, matrix: Matrix): void {
  const check = (holds: boolean, cause: string) => {
    if (!holds) throw new ProxfleetError('input', `${name}: ${cause}.`);
  };
  const { rows, columns, layout, values } = matrix;
  const layouts = ['row-major', 'column-major', 'csr', 'csc'];
  check(layouts.includes(layout), `layout must be one of ${layouts.join(', ')}`);
  check(
    [rows, columns].every((size) => Number.isInteger(size) && size >= 0 && size < 2 ** 31),
    'rows and columns must be whole numbers below 2³¹',
  );
  check(
    values instanceof Float64Array || values instanceof Float32Array,
    'values must be a Float64Array or a Float32Array',
  );
  const entries = values.length / (matrix.complex ? 2 : 1);
  if (!isSparse(matrix))
    return check(
      entries === rows * columns,
      `it is ${rows} × ${columns}, but has ${entries} values`,
    );

  const { pointers, indices } = matrix;
  const [lines, length] = layout === 'csr' ? [rows, columns] : [columns, rows];
  check(
    pointers instanceof Uint32Array && indices instanceof Int32Array,
    'pointers must be a Uint32Array, and indices an Int32Array',
  );
  check(
    pointers.length === lines + 1,
    `it needs ${lines + 1} pointers, but has ${pointers.length}`,
  );
  check(indices.length === entries, `it has ${indices.length} indices for ${entries} values`);
  check(pointers[0] === 0 && pointers[lines] === entries, `pointers must run from 0 to ${entries}`);
  for (let k = 0; k < lines; k++) {
    if (pointers[k] > pointers[k + 1])
      check(false, `pointers[${k + 1}] is below the one before it`);
    for (let at = pointers[k], previous = -1; at < pointers[k + 1]; previous = indices[at++]) {
      if (indices[at] > previous && indices[at] < length) continue;
      check(
        false,
        `indices[${at}] is ${indices[at]}, but each line's must rise and stay below ${length}`,
      );
    }
  }
}

function copyShard(matrix: Matrix, { axis, runs }: Shard): Matrix {
  const major = majorAxis(matrix);
  const minor = major === 'rows' ? 'columns' : 'rows';
  const [lines, places] = ([major, minor] as const).map(
    (side) => new IndexMap(matrix[side], side === axis ? runs : undefined),
  );
  const shape = { [major]: lines.size, [minor]: places.size };
  const width = matrix.complex ? 2 : 1;
  const allocate = (entries: number) =>
    matrix.values instanceof Float32Array
      ? sharedArray(Float32Array, width * entries)
      : sharedArray(Float64Array, width * entries);

  if (!isSparse(matrix)) {
    const values = onHugePages(allocate(lines.size * places.size));
    for (let k = 0, at = 0; k < lines.size; k++) {
      const first = lines.toGlobal(k) * matrix[minor];
      for (const [start, end] of places.runs) {
        values.set(matrix.values.subarray(width * (first + start), width * (first + end)), at);
        at += width * (end - start);
      }
    }
    return { ...matrix, ...shape, values };
  }

  const pointers = sharedArray(Uint32Array, lines.size + 1);
  eachKept(matrix, lines, places, (line) => pointers[line + 1]++);
  for (let k = 0; k < lines.size; k++) pointers[k + 1] += pointers[k];
  const [indices, values] = [
    sharedArray(Int32Array, pointers[lines.size]),
    allocate(pointers[lines.size]),
  ];
  let next = 0;
  eachKept(matrix, lines, places, (_, place, at) => {
    for (let part = 0; part < width; part++)
      values[width * next + part] = matrix.values[width * at + part];
    indices[next++] = place;
  });
  return { ...matrix, ...shape, pointers, indices, values };
}

function eachKept(
  { pointers, indices }: SparseMatrix,
  lines: IndexMap,
  places: IndexMap,
  visit: (line: number, place: number, at: number) => void,
): void {
  for (let line = 0; line < lines.size; line++) {
    const k = lines.toGlobal(line);
    for (let at = pointers[k]; at < pointers[k + 1]; at++) {
      const place = places.toLocal(indices[at]);
      if (place >= 0) visit(line, place, at);
    }
  }
}

export function matrixOfRows(name: string, list: number[][]): Matrix {
  const columns = list[0]?.length ?? 0;
  const ragged = list.findIndex((row) => row.length !== columns);
  if (ragged >= 0) {
    throw new ProxfleetError(
      'input',
      `${name}: row ${ragged + 1} has ${list[ragged].length} entries, and row 1 has ${columns}.`,
    );
  }
  return {
    layout: 'row-major',
    rows: list.length,
    columns,
    values: Float64Array.from(list.flat()),
  };
}

export function identityMatrix(size: number): Matrix {
  const pointers = new Uint32Array(size + 1).map((_, k) => k);
  const indices = new Int32Array(size).map((_, k) => k);
  return {
    layout: 'csc',
    rows: size,
    columns: size,
    pointers,
    indices,
    values: new Float64Array(size).fill(1),
  };
}
