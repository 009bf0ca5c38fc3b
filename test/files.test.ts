import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { proxfleet, scratch } from './support/command.js';
import { dataFile } from './support/requirements.js';

let cwd;
beforeEach(() => {
  cwd = scratch();
});

const run = (...parameters) => proxfleet(parameters, { cwd });
const read = (name) => readFileSync(join(cwd, name), 'utf8');

it.for([
  ['csv/prostate.csv', '', '--target lpsa --drop id,train', '97 rows and 8 columns'],
  ['csv/Hitters.csv', '', '--target Salary --missing drop', '263 rows and 22 columns'],
  ['mat/colon.mat', ':X', '--target Y', '62 rows and 2000 columns'],
  ['mat/PCMAC.mat', ':X', '--target Y', '1943 rows and 3289 columns'],
])('fits %s', async ([name, variable, flags, size], context) => {
  const data = dataFile(context, name) + variable;
  const { code, stdout, stderr } = await run(
    'fit',
    data,
    ...flags.split(' '),
    '--lambda-ratio',
    '0.1',
    '--json',
  );
  expect(stderr).toContain(`Read ${size}`);
  expect([code, JSON.parse(stdout).status]).toEqual([0, 'converged']);
});

it('names the flag for missing values', async (context) => {
  const { code, stderr } = await run(
    'fit',
    dataFile(context, 'csv/Hitters.csv'),
    '--target',
    'Salary',
  );
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/line 2: column "Salary".*--missing drop/),
  ]);
});

it('predicts by name, one line a row, and keeps odd names as text', async () => {
  // y = 2a + 3b + 1
  writeFileSync(join(cwd, 'train.csv'), '=1+1,<script>,y\n0,0,1\n1,0,3\n0,1,4\n2,2,11\nNA,1,0\n');
  const flags = ['--target', 'y', '--lambda', '0', '--missing', 'drop', '--out', 'odd'];
  expect((await run('fit', 'train.csv', ...flags)).code).toBe(0);
  expect(read('odd/coefficients.csv')).toMatch(/\n"'=1\+1",[\d.]+\n<script>,/);
  writeFileSync(join(cwd, 'new.csv'), '<SCRIPT>;=1+1\n1,5;1\n2;\n0;10\n');
  const predictions = (await run('predict', 'odd', 'new.csv')).stdout
    .trimEnd()
    .split('\n')
    .map(Number);
  expect(predictions).toEqual([expect.closeTo(7.5, 4), NaN, expect.closeTo(21, 4)]);
});

it('inspects an HDF5 workspace', async (context) => {
  const { stdout } = await run('inspect', dataFile(context, 'mat/v73_sparse.mat'));
  expect(stdout).toMatch(/mat-7.3\n {2}sparse_complex +3 × 3 +sparse complex double\n/);
});

it('converts a field of a workspace, and keeps it sparse', async (context) => {
  const dose = `${dataFile(context, 'mat/photons_testData.mat')}:dij.physicalDose{1}`;
  expect((await run('convert', dose, 'dose.mtx')).code).toBe(0);
  expect(read('dose.mtx')).toMatch(
    /^%%MatrixMarket matrix coordinate real general\n2000 10 8206\n/,
  );
  const { variables } = JSON.parse((await run('inspect', 'dose.mtx', '--json')).stdout);
  expect(variables).toMatchObject([{ shape: [2000, 10], sparse: true }]);
});

it('refuses a damaged file in one line, with exit code 2', async (context) => {
  const whole = readFileSync(dataFile(context, 'mat/v73_array.mat'));
  writeFileSync(join(cwd, 'cut.mat'), whole.subarray(0, 2000));
  const { code, stderr } = await run('inspect', 'cut.mat');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: .*cut.mat: .*truncated.*\n$/)]);
});
