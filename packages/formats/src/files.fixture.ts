import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { need } from '../../../test/support/requirements.js';
import { featureName, parseReference, readArray, scanDataset, scanMatrix } from './internal.js';

export const folder = mkdtempSync(join(tmpdir(), 'proxfleet-formats-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** A reference to a file in the test's folder. */
export const at = (text) => parseReference(text, folder);

export function file(name, content) {
  writeFileSync(join(folder, name), content);
  return at(name);
}

/** A loaded matrix as lists of rows. A complex entry takes two places. */
export function toRows({ rows, columns, layout, values, pointers, indices, complex }) {
  const width = complex ? 2 : 1;
  const result = Array.from({ length: rows }, () => Array(columns * width).fill(0));
  const byRows = layout === 'csr' || layout === 'row-major';
  const [lines, length] = byRows ? [rows, columns] : [columns, rows];
  for (let line = 0; line < lines; line++) {
    const [start, end] = pointers?.subarray(line) ?? [line * length, (line + 1) * length];
    for (let k = start; k < end; k++) {
      const index = indices?.[k] ?? k - start;
      if (k > start && index <= indices?.[k - 1]) throw new Error('The indices do not rise.');
      const [row, column] = byRows ? [line, index] : [index, line];
      for (let part = 0; part < width; part++)
        result[row][column * width + part] = values[k * width + part];
    }
  }
  return result;
}

export const rowsOf = async (reference) => toRows(await (await scanMatrix(reference)).load());

export async function fitted(reference, options) {
  const dataset = await scanDataset(reference, { baseFolder: folder, ...options });
  const { matrix, coding, target } = dataset;
  const names = Array.from({ length: matrix.facts.columns }, (_, k) => featureName(coding, k));
  return {
    ...dataset,
    names,
    rows: toRows(await matrix.load()),
    y: [...target.values],
    note: matrix.notes[0],
  };
}

export async function expectRefusal(promise, pattern) {
  await expect(promise).rejects.toMatchObject({
    code: 'input',
    message: expect.stringMatching(pattern),
  });
}

const PYTHON = '/usr/bin/python3';

/** `expect(name, array)` records what a reference should hold, for `expectRecorded`. */
const PRELUDE = `
import json, sys, numpy as np, scipy.io, scipy.sparse as sp
recorded = []
def expect(name, array):
    array = np.asarray(array.toarray() if sp.issparse(array) else array)
    kind = complex if np.iscomplexobj(array) else float
    for order in 'CF': array.astype(kind).ravel(order).tofile(f'expected-{len(recorded)}-{order}')
    recorded.append([name, array.shape, kind is complex])
`;

/** Runs a script in the test's folder, and gives what it recorded. */
export function python(context, script, modules = 'scipy') {
  const program = `${PRELUDE}import ${modules}\n${script}\nprint(json.dumps(recorded))`;
  const { error, status, stdout, stderr } = spawnSync(PYTHON, ['-c', program], {
    cwd: folder,
    encoding: 'utf8',
  });
  need(context, !error && !stderr.includes('ModuleNotFoundError'), `${PYTHON} with ${modules}`);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export async function expectRecorded(recorded) {
  expect(recorded.length).toBeGreaterThan(0);
  for (const [k, [name, shape, complex]] of recorded.entries()) {
    const array = await readArray(at(name));
    expect({ name, shape: array.shape, complex: array.complex }).toEqual({ name, shape, complex });
    const bytes = readFileSync(
      join(folder, `expected-${k}-${array.order === 'row-major' ? 'C' : 'F'}`),
    );
    const expected = new Float64Array(new Uint8Array(bytes).buffer);
    const wrong = expected.findIndex(
      (it, i) => it !== array.values[i] && !Object.is(it, array.values[i]),
    );
    expect({ name, wrong, length: array.values.length }).toEqual({
      name,
      wrong: -1,
      length: expected.length,
    });
  }
}

export function bart(context, ...parameters) {
  need(context, !spawnSync('bart', ['version']).error, 'bart');
  return execFileSync('bart', parameters, { cwd: folder, encoding: 'utf8' });
}
