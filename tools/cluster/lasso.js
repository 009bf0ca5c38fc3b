// Lasso problems as files, and a check of an answer that shares no code with the solvers.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';

function writeNpy(path, shape, values) {
  const header = `{'descr': '<f8', 'fortran_order': True, 'shape': (${shape.join(', ')},), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
  writeFileSync(path, Buffer.concat([start, Buffer.from(Float64Array.from(values).buffer)]));
}

export function readSolution(folder) {
  const bytes = readFileSync(join(folder, 'x.npy'));
  return new Float64Array(Uint8Array.from(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer);
}

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Each column is a list of [row, value], and is `correlation` times the last plus fresh noise. */
function denseColumns(random, { rows, columns, correlation = 0.5 }) {
  let last = Array.from({ length: rows }, () => random.normal());
  return Array.from({ length: columns }, () => {
    last = last.map(
      (value) => correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal(),
    );
    return last.map((value, row) => [row, value]);
  });
}

/** Word counts: a few columns are nearly full, and most are nearly or wholly empty. */
function textColumns(random, { rows, columns }) {
  const words = Array.from({ length: columns }, () => []);
  for (let row = 0; row < rows; row++) {
    const drawn = Array.from({ length: 30 }, () => Math.floor(columns ** random.uniform()) - 1);
    for (const word of new Set(drawn)) words[word].push([row, 0.5 + random.uniform()]);
  }
  return words;
}

/** Writes a matrix, a target and a job file named after `name` into `folder`. */
export function writeLasso(folder, name, shape) {
  const { rows, columns, text, ratio = 0.1, seed = 1 } = shape;
  const random = new Random(7919 * seed);
  const A = (text ? textColumns : denseColumns)(random, shape);
  const b = Array.from({ length: rows }, () => 0.3 * random.normal());
  for (let k = 0; k < 10; k++) {
    const weight = random.normal();
    for (const [row, value] of A[random.integer(Math.min(columns, 200))]) b[row] += weight * value;
  }
  const correlate = (r) =>
    A.map((column) => column.reduce((sum, [i, value]) => sum + value * r[i], 0));
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const lambda = ratio * largest(correlate(b));

  const matrix = join(folder, `${name}-matrix.${text ? 'mtx' : 'npy'}`);
  const target = join(folder, `${name}-target.npy`);
  if (text) {
    const lines = A.flatMap((column, j) =>
      column.map(([i, value]) => `${i + 1} ${j + 1} ${value}`),
    );
    const banner = `%%MatrixMarket matrix coordinate real general\n${rows} ${columns} ${lines.length}`;
    writeFileSync(matrix, [banner, ...lines, ''].join('\n'));
  } else {
    writeNpy(
      matrix,
      [rows, columns],
      A.flatMap((column) => column.map(([, value]) => value)),
    );
  }
  writeNpy(target, [rows], b);
  const job = { kind: 'regression', matrix, target, lambda, ...shape.job };
  const file = join(folder, `${name}.json`);
  writeFileSync(file, JSON.stringify(job));

  /** The objective at `x`, and the relative duality gap, which bounds its distance from the optimum. */
  function judge(x) {
    if (x.length !== columns) throw new Error(`x has ${x.length} entries, not ${columns}.`);
    const r = [...b];
    A.forEach((column, j) => column.forEach(([i, value]) => (r[i] -= value * x[j])));
    const objective = dot(r, r) / 2 + lambda * x.reduce((sum, value) => sum + Math.abs(value), 0);
    const scale = Math.min(1, lambda / largest(correlate(r)));
    const dual = scale * dot(r, b) - (scale ** 2 * dot(r, r)) / 2;
    return { objective, gap: (objective - dual) / objective };
  }
  return { job, file, matrix, target, judge };
}

/** Small, but so ill-conditioned that it takes many thousands of rounds: time to break something. */
export const SLOW = {
  rows: 60,
  columns: 240,
  correlation: 0.999,
  ratio: 2e-3,
  job: { method: 'fista-restart' },
};
