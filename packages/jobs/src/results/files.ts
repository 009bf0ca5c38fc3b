import { join } from 'node:path';
import {
  featureName,
  writeArray,
  writeAtomically,
  writeTable,
  type Coding,
} from '@proxfleet/formats/internal';
import type { PathPoint } from '@proxfleet/solvers/internal';
import { reportPage } from './report/page.js';
import { viewOf } from './report/view.js';
import { resultJson, type Result } from './result.js';

/** Past this many unnamed columns, `coefficients.csv` lists only the nonzeros. */
const MOST_ZEROS_LISTED = 100_000;

const PATH_COLUMNS = [
  'lambda',
  'nonzeros',
  'objective',
  'cv_error',
  'cv_standard_error',
  'converged',
  'chosen',
];

type Writer = (file: string) => Promise<void>;

function writersOf(result: Result): Record<string, Writer | undefined> {
  const { x, complex, coding, path, pictures, cflShape, history } = result;
  const array = (shape: number[]): Writer => {
    return (file) => writeArray(file, { shape, order: 'row-major', values: x, complex });
  };
  const report = () => reportPage({ result: viewOf(result, resultFiles(result)), history });
  return {
    'x.npy': array(result.shape),
    'x.cfl': cflShape && array(cflShape),
    'image.png': pictures && ((file) => writeAtomically(file, [pictures.image])),
    'coefficients.csv':
      coding && ((file) => writeTable(file, ['name', 'value'], coefficients(x, coding))),
    'path.csv': path && ((file) => writeTable(file, PATH_COLUMNS, pathRows(path, result.lambda))),
    'history.json': history && ((file) => writeAtomically(file, [JSON.stringify(history), '\n'])),
    'report.html': (file) => writeAtomically(file, [report()]),
    'result.json': (file) => writeAtomically(file, [resultJson(result)]),
  };
}

/** The names of a result's files. An `x.cfl` brings an `x.hdr` along. */
export function resultFiles(result: Result): string[] {
  return Object.entries(writersOf(result)).flatMap(([name, write]) => (write ? [name] : []));
}

/** Writes one of `resultFiles` into a folder that exists. */
export async function writeResultFile(folder: string, result: Result, name: string): Promise<void> {
  await writersOf(result)[name]?.(join(folder, name));
}

function* coefficients(x: Float64Array, coding: Coding): Generator<[string, number]> {
  const all = coding.names !== undefined || x.length <= MOST_ZEROS_LISTED;
  for (let j = 0; j < x.length; j++) if (all || x[j] !== 0) yield [featureName(coding, j), x[j]];
}

function pathRows(path: PathPoint[], chosen: number | undefined): (number | null)[][] {
  return path.map((point) => [
    point.lambda,
    point.nonzeros,
    point.objective,
    point.error,
    point.standardError,
    Number(point.converged),
    Number(point.lambda === chosen),
  ]);
}
