import { constants, existsSync } from 'node:fs';
import { access, mkdir, readFile, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ProxfleetError } from '@proxfleet/core';
import { parseCoding, readArray } from '@proxfleet/formats/internal';
import * as z from 'zod';
import type { History } from '../run/history/history.js';
import { resultFiles, writeResultFile } from './files.js';
import type { Result } from './result.js';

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
  await checkWritableFolder(folder);
  await mkdir(folder, { recursive: true });
  const names = resultFiles(result);
  const write = (name: string) => writeResultFile(folder, result, name);
  await Promise.all(names.filter((name) => name !== 'result.json').map(write));
  await write('result.json');
  return names;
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
  const history = await readHistory(folder);
  return { ...(json as Result), coding, x: Float64Array.from(array.values), history };
}

/** Nothing depends on it, so a result whose history is gone or damaged is still a result. */
async function readHistory(folder: string): Promise<History | undefined> {
  try {
    const history = JSON.parse(await readFile(join(folder, 'history.json'), 'utf8')) as History;
    return history.version === 1 ? history : undefined;
  } catch {
    return undefined;
  }
}
