import { constants, existsSync } from 'node:fs';
import { access, mkdir, readFile, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import {
  featureName,
  parseCoding,
  readArray,
  writeArray,
  writeAtomically,
  writeTable,
  type Coding,
} from '@proxfleet/formats';
import * as z from 'zod';
import { resultJson, type Result } from './result.js';

/** Past this many unnamed columns, `coefficients.csv` lists only the nonzeros. */
const MOST_ZEROS_LISTED = 100_000;

/** Refuses, without making anything, a folder that could not be written: better now than after the solve. */
export async function checkWritableFolder(folder: string): Promise<void> {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  const refusal = (cause: string) =>
    new ProxfleetError('input', `Cannot write to ${folder}: ${existing} ${cause}.`);
  if (!(await stat(existing)).isDirectory()) throw refusal('is not a folder');
  await access(existing, constants.W_OK).catch(() => Promise.reject(refusal('is not writable')));
}

/** Writes the result's files, `result.json` last, and returns their names. Nothing else is touched. */
export async function writeResult(folder: string, result: Result): Promise<string[]> {
  const { x, shape, complex, coding, path, pictures, cflShape } = result;
  await checkWritableFolder(folder);
  await mkdir(folder, { recursive: true });
  const writers: Record<string, ((path: string) => Promise<void>) | undefined> = {
    'x.npy': (file) => writeArray(file, { shape, order: 'row-major', values: x, complex }),
    'x.cfl':
      cflShape &&
      ((file) => writeArray(file, { shape: cflShape, order: 'row-major', values: x, complex })),
    'image.png': pictures && ((file) => writeAtomically(file, [pictures.image])),
    'coefficients.csv':
      coding && ((file) => writeTable(file, ['name', 'value'], coefficients(x, coding))),
    'path.csv':
      path &&
      ((file) =>
        writeTable(
          file,
          [
            'lambda',
            'nonzeros',
            'objective',
            'cv_error',
            'cv_standard_error',
            'converged',
            'chosen',
          ],
          path.map((it) => [
            it.lambda,
            it.nonzeros,
            it.objective,
            it.error,
            it.standardError,
            Number(it.converged),
            Number(it.lambda === result.lambda),
          ]),
        )),
  };
  const names = Object.keys(writers).filter((name) => writers[name]);
  await Promise.all(names.map(async (name) => writers[name]?.(join(folder, name))));
  await writeAtomically(join(folder, 'result.json'), [resultJson(result)]);
  return [...names, 'result.json'];
}

function* coefficients(x: Float64Array, coding: Coding): Generator<[string, number]> {
  const all = coding.names !== undefined || x.length <= MOST_ZEROS_LISTED;
  for (let j = 0; j < x.length; j++) if (all || x[j] !== 0) yield [featureName(coding, j), x[j]];
}

const stored = z.looseObject({
  version: z.literal(1),
  kind: z.string(),
  status: z.string(),
  intercept: z.number().optional(),
  shape: z.array(z.int()),
  complex: z.boolean(),
  coding: z.unknown().optional(),
});

/** Reads back what `writeResult` wrote. */
export async function readResult(folder: string): Promise<Result> {
  const path = join(folder, 'result.json');
  const refusal = (cause: string) => new ProxfleetError('input', `${path}: ${cause}.`);
  const text = await readFile(path, 'utf8').catch(() =>
    Promise.reject(refusal('cannot read it; give the folder that a fit wrote')),
  );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw refusal('it is not JSON');
  }
  const { data, error } = stored.safeParse(json);
  if (!data)
    throw refusal(
      `it is no result, or one from a newer proxfleet (see its ${error.issues[0].path.join('.') || 'type'})`,
    );
  const array = await readArray({ path: join(folder, 'x.npy') });
  if (array.shape.join() !== data.shape.join() || array.complex !== data.complex) {
    throw refusal(`it describes an x of shape ${data.shape.join(' × ')}, and x.npy holds another`);
  }
  const coding = data.coding === undefined ? undefined : parseCoding(data.coding);
  return { ...(json as Result), coding, x: Float64Array.from(array.values) };
}
