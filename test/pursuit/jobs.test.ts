// The job kind: odd shapes, operators, several ranks, and what it refuses.
import { parseJob, scanJob } from '@proxfleet/jobs/internal';
import { convolution, dct, fourier, restriction, compose, radon } from '@proxfleet/operators';
import { expect, it } from 'vitest';
import { choose, gaussian, generator, measure } from '../../tools/bench/pursuit/instances.js';
import { grid, relativeError, stored, times } from '../support/lasso.js';
import { solveOn, stopOn } from '../support/nodes.js';

const job = (matrix, target, more) => ({ kind: 'basis-pursuit', matrix, target, ...more });
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const complex = (...values) => ({ values: Float64Array.from(values), complex: true });
const column = (...values) => values.map((value) => [value]);

it.each([
  ['one row', job([[1, 2]], [2]), [0, 1]],
  ['one row and noise', job([[1, 2]], [2], { noise: 1 }), [0, 0.5]],
  ['one column', job(column(1, 2), [3, 6]), [3]],
  ['a target of zero', job([[1, 2]], [0]), [0, 0]],
  ['noise as large as the target', job([[1, 2]], [2], { noise: 2 }), [0, 0]],
  ['a matrix and a target of zero', job([[0, 0]], [0]), [0, 0]],
  [
    'an empty row and column',
    job(
      grid(2, 2, (i, j) => 4 * i * j),
      [0, 2],
    ),
    [0, 0.5],
  ],
  ['the identity', job(undefined, [5, -5, 0.5], { noise: 1.5 }), [4, -4, 0]],
  ['complex data', job(undefined, complex(3, 4, 0, 0), { noise: 1 }), [2.4, 3.2, 0, 0]],
  ['a target rounded to single precision', job(column(1, 3), [0.1, 0.3].map(Math.fround)), [0.1]],
  ['noise that just admits least squares', job(column(1, 1), [1, 3], { noise: Math.SQRT2 }), [2]],
])('solves %s, on more ranks than columns too', async (_, given, x) => {
  for (const threads of [[1], [3]]) {
    const result = await solveOn(threads, given);
    expect(result).toMatchObject({ status: 'converged', method: 'dr-ipm' });
    expect([...result.x]).toEqual(near(x));
  }
});

it.each([
  ['equations that disagree', job(column(1, 1), [1, 3]), [2], Math.SQRT2],
  ['too little noise', job(column(1, 1), [1, 3], { noise: 1 }), [2], Math.SQRT2 - 1],
  ['a matrix of zero', job([[0, 0]], [5]), [0, 0], 5],
  ['a disagreement in a faint row', job(column(1, 1e-9), [1, 3e-9]), [1], 2e-9],
  [
    'a repeated row',
    job(
      grid(2, 3, () => 1),
      [1, 3],
      { method: 'cg-irls' },
    ),
    undefined,
    Math.SQRT2,
  ],
])('finds %s infeasible, and gives the least-squares point', async (_, given, x, distance) => {
  const result = await solveOn([2], given);
  expect(result.status).toBe('infeasible');
  expect(result.distances[0].distance / distance).toBeCloseTo(1, 6);
  if (x) expect([...result.x]).toEqual(near(x));
});

const rows = [...choose(generator(1), 60, 256)];
const kernel = { shape: [3], values: Float64Array.of(0.3, 1, 0.3) };

it.each([
  ['dct', { type: 'dct', size: 256, rows }, compose(restriction(256, rows), dct([256])), 1],
  [
    'fourier',
    { type: 'fourier', size: 256, rows },
    compose(restriction(256, rows), fourier([256])),
    1,
  ],
  [
    'radon',
    { type: 'radon', shape: [12, 12], angles: 5 },
    radon(
      [12, 12],
      [0, 1, 2, 3, 4].map((k) => (k * Math.PI) / 5),
    ),
    2,
  ],
  // With so many rows the projection is by conjugate gradients.
  [
    'convolution',
    { type: 'convolution', shape: [5000], kernel: [0.3, 1, 0.3] },
    convolution([5000], kernel),
    1,
  ],
])('recovers a signal through the %s operator', async (_, matrix, operator, threads) => {
  const { truth, target } = measure(operator, 5, generator(2));
  const values = { values: target, complex: Boolean(operator.complex) };
  const result = await solveOn([threads], job(matrix, values));
  expect(result.status).toBe('converged');
  expect(relativeError(result.x, truth)).toBeLessThan(1e-6);
});

it('takes dependent rows of a sparse matrix across nodes', async () => {
  const random = generator(3);
  const A = grid(30, 80, () => (random.uniform() < 0.3 ? random.normal() : 0));
  const truth = A[0].map((_, j) => Number(j % 25 === 3));
  A.push(A[0], A[5]);
  const result = await solveOn([2, 1], job(stored(A, 'csr'), times(A, truth)));
  expect(result.status).toBe('converged');
  expect(relativeError(result.x, truth)).toBeLessThan(1e-9);
});

it('takes up an interior-point solve where it was stopped', async () => {
  const { matrix, target, noise } = gaussian(40, 100, 35, { σ: 1e-4 });
  const given = job(matrix, target, { noise });
  const whole = await solveOn([1], given);
  const { checkpoint } = await stopOn([1], given, whole.iterations - 4);
  expect(checkpoint.state.search.interior).toBeDefined();
  const resumed = await solveOn([2], given, { resume: checkpoint });
  expect(resumed).toMatchObject({ status: 'converged', iterations: whole.iterations });
  expect(relativeError(resumed.x, whole.x)).toBeLessThan(1e-6);
});

it('reports the threshold that SCAD used, and that the problem is not convex', async () => {
  const result = await solveOn([1], job([[1, 2]], [2], { penalty: { type: 'scad' }, lambda: 0.1 }));
  expect(result).toMatchObject({ status: 'converged', lambda: 0.1, nonconvex: true });
  expect(result.objective).toBeCloseTo((4.7 * 0.1 ** 2) / 2, 10);
});

it('refuses what it cannot solve, and names what can', async () => {
  const scan = async (more) => scanJob(parseJob(job([[1, 2]], [2], more)));
  await expect(scan({ method: 'fippp', penalty: { type: 'scad' } })).rejects.toThrow(
    /fippp does not take the scad penalty.*pcm-scad/,
  );
  const large = { matrix: { type: 'dct', size: 5000 }, target: 1, method: 'irls' };
  await expect(scan(large)).rejects.toThrow(/irls factors at most 4096.*cg-irls/);
  await expect(scan({ lambda: 1 })).rejects.toThrow(/lambda.*kind: regression/);
  await expect(scan({ noise: -1 })).rejects.toThrow(/noise/);
  const holed = job(stored([[1, NaN]], 'row-major'), [1]);
  await expect(solveOn([1], holed)).rejects.toThrow(/NaN at row 1, column 2/);
});
