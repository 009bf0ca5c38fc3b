// 2²⁰ unknowns with 10,000 nonzeros from 2¹⁷ DCT samples, through the command with default options.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVector, writeArray } from '@proxfleet/formats/internal';
import { cacheFolder } from '../folders.js';
import { proxfleet } from '../measure.js';
import { digits, bytes, printTable } from '../tables.js';
import { cosines, relativeError } from './instances.js';

const [ROWS, COLUMNS, NONZEROS] = [2 ** 17, 2 ** 20, 10_000];
const RUNS = [
  ['fippp', 'l1'],
  ['fippp', 'lp'],
  ['cg-irls', 'l1'],
  ['cg-irls', 'lp'],
  ['auto', 'l1'],
];

/** Prints the table, and gives the runs that missed an error of 1e-3 or a peak of 1 GB. */
export async function million() {
  const folder = cacheFolder('pursuit');
  const [job, out] = [join(folder, 'job.json'), join(folder, 'out')];
  const { chosen, truth, target } = cosines(ROWS, COLUMNS, NONZEROS);
  await writeArray(join(folder, 'rows.npy'), { shape: [ROWS], values: Float64Array.from(chosen) });
  await writeArray(join(folder, 'b.npy'), { shape: [ROWS], values: target });
  const matrix = { type: 'dct', size: COLUMNS, rows: 'rows.npy' };
  const [rows, failures] = [[], []];
  for (const [method, type] of RUNS) {
    console.error(`Recovering with ${method} and ${type}…`);
    const fields = { kind: 'basis-pursuit', matrix, target: 'b.npy', penalty: { type }, method };
    writeFileSync(job, JSON.stringify(fields));
    const { result, seconds, peak } = proxfleet(['solve', job, '--out', out]);
    const { values } = await readVector({ path: join(out, 'x.npy') });
    const error = relativeError(values, truth);
    if (result.status !== 'converged' || !(error <= 1e-3) || peak >= 1e9)
      failures.push(`${method} with ${type} on 2²⁰ unknowns`);
    const times = [result.seconds.solve, seconds].map((time) => digits(time));
    const counts = [result.iterations, result.products, error.toExponential(0)];
    rows.push([result.method, type, ...times, ...counts, bytes(peak)]);
  }
  console.log('2²⁰ unknowns and 10,000 nonzeros from 2¹⁷ DCT samples.\n');
  const header = ['Method', 'Penalty', 'Solve (s)', 'Command (s)', 'Steps', 'Transforms'];
  printTable([...header, 'Relative error', 'Peak memory'], rows);
  return failures;
}
