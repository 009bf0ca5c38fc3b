// Jobs whose operators are transforms.
import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';
import { writeArray } from '@proxfleet/formats';
import * as ops from '@proxfleet/operators/internal';
import { expect, it } from 'vitest';
import { scratch } from './support/command.js';
import { solveOn } from './support/nodes.js';

const SIZE = 64;
const ROWS = [0, 1, 3, 4, 7, 9, 12, 13, 17, 20, 22, 23, 28, 30, 31, 35, 38, 43, 46, 49, 53, 58];
const planted = new Float64Array(SIZE);
[planted[5], planted[40]] = [2, -1];

const distance = (a, b) => b.reduce((most, value, i) => Math.max(most, Math.abs(value - a[i])), 0);
const paired = (x) => new Float64Array(2 * x.length).map((_, i) => (i % 2 ? 0 : x[i / 2]));
const total = (term) => planted.reduce((sum, value, j) => sum + value * term(j), 0);

const cosines = ROWS.map((k) =>
  total((j) => Math.sqrt((k ? 2 : 1) / SIZE) * Math.cos((Math.PI * k * (j + 0.5)) / SIZE)),
);
const spectrum = Float64Array.from(
  ROWS.flatMap((k) =>
    [Math.cos, Math.sin].map((part) => total((j) => part((-2 * Math.PI * j * k) / SIZE) / 8)),
  ),
);

const lasso = (matrix, target) => ({ kind: 'regression', matrix, target, lambda: 1e-4 });
const sampledDct = (rows) => lasso({ type: 'dct', size: SIZE, rows }, cosines);

async function saved(shape, values) {
  const path = join(scratch(), 'array.npy');
  await writeArray(path, { shape, order: 'row-major', values, complex: false });
  return path;
}

async function expectRecovery(job, expected, nodes = [1]) {
  const { status, x } = await solveOn(nodes, job);
  expect(status).toBe('converged');
  expect(x.length).toBe(expected.length);
  expect(distance(x, expected)).toBeLessThan(1e-3);
}

it('recovers a sparse signal from DCT rows, listed or masked', async () => {
  const mask = planted.map((_, k) => Number(ROWS.includes(k)));
  await expectRecovery(sampledDct(ROWS), planted);
  await expectRecovery(sampledDct(await saved([SIZE], mask)), planted);
});

it('obeys a request for several ranks, which repeat the transform', async () => {
  await expectRecovery(sampledDct(ROWS), planted, [2, 1]);
});

it('takes a complex target for the Fourier rows of a real x', async () => {
  const matrix = { type: 'fourier', size: SIZE, rows: ROWS, real: true };
  await expectRecovery(lasso(matrix, { values: spectrum, complex: true }), planted);
});

it('recovers wavelet coefficients from Fourier rows', async () => {
  const basis = { type: 'wavelet', shape: [8, 8], family: 'haar', levels: 1 };
  const image = new Float64Array(SIZE);
  ops.wavelet(basis.shape, basis).applyAdjoint(planted, image);
  const values = new Float64Array(2 * SIZE);
  ops.fourier([SIZE]).apply(paired(image), values);
  const rows = [...planted.keys()].filter((k) => k % 3);
  const target = { values: values.filter((_, i) => (i >> 1) % 3), complex: true };
  const operators = [
    { type: 'fft', size: SIZE, rows },
    { type: 'adjoint', operator: basis },
  ];
  await expectRecovery(lasso({ type: 'compose', operators }, target), paired(planted));
});

it('fits a real x to Fourier rows in a composite job, on several nodes', async () => {
  const operator = { type: 'fourier', size: SIZE, rows: ROWS, real: true };
  const target = await saved([ROWS.length, 2], spectrum);
  const terms = [
    { set: { type: 'point', value: 0 }, operator, target },
    { function: { type: 'l1' } },
  ];
  await expectRecovery({ kind: 'composite', terms }, planted, [2, 1]);
});

it('recovers a volume from one image, with ranks that part a plane', async () => {
  const random = new Random(3);
  const stack = { shape: [4, 8, 8], values: new Float64Array(256).map(() => random.normal()) };
  const volume = new Float64Array(256);
  [volume[9], volume[200]] = [1, 2];
  const image = new Float64Array(64);
  ops.stackedConvolution([8, 8], stack, { boundary: 'periodic' }).apply(volume, image);
  const kernels = await saved(stack.shape, stack.values);
  const matrix = { type: 'stacked-convolution', shape: [8, 8], kernels, boundary: 'periodic' };
  await expectRecovery({ ...lasso(matrix, await saved([8, 8], image)), lambda: 0.01 }, volume, [3]);
});

it.each([
  [{ rows: [1, 64] }, /matrix.rows holds 64 at entry 2 .* subtract 1/],
  [{ rows: [1, 2.5] }, /holds 2.5 at entry 2 .* from 0 to 63\.$/],
  [{ rows: [1, 0, 0, 1] }, /a mask of 4 entries, but the transform has 64 rows/],
  [{ rows: new Float64Array(SIZE) }, /keeps no row/],
  [{ rows: 22 }, /is one number/],
  [{ size: undefined }, /matrix needs a size, or a shape/],
  [{ shape: [8, 9] }, /size is 64, but its shape has 72 entries/],
  [{ axes: [1] }, /matrix: The axes \[1\] must be/],
])('refuses a transform with %j', async (fields, message) => {
  const job = lasso({ type: 'dct', size: SIZE, ...fields }, 0);
  await expect(solveOn([1], job)).rejects.toThrow(message);
});
