// Images given as arrays, in either storage order, where a job needs a vector.
import { join } from 'node:path';
import { writeArray } from '@proxfleet/formats';
import { solve } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { scratch } from '../support/command.js';
import { fn, gradient } from './families.js';

async function saved(shape, order, values) {
  const path = join(scratch(), 'array.npy');
  await writeArray(path, { shape, order, values: Float64Array.from(values), complex: false });
  return path;
}

const nearestTo = (target) => ({
  kind: 'composite',
  terms: [
    { ...fn('squared-l2'), target },
    { ...fn('l1', 0), ...gradient(2, 3) },
  ],
  tol: 1e-10,
});
const image = [1, 2, 3, 4, 5, 6].map((value) => expect.closeTo(value, 6));

it.each([
  ['row-major', [1, 2, 3, 4, 5, 6]],
  ['column-major', [1, 4, 2, 5, 3, 6]],
])('reads a %s image and kernel row by row', async (order, values) => {
  const file = await saved([2, 3], order, values);
  expect([...(await solve(nearestTo(file))).x]).toEqual(image);

  // A point at the kernel's centre is blurred into the kernel itself.
  const operator = { type: 'convolution', shape: [2, 3], kernel: file };
  const point = { set: { type: 'point', value: [0, 0, 0, 0, 1, 0] } };
  const terms = [{ ...fn('l1'), operator, target: [1, 2, 3, 4, 5, 7] }, point];
  expect((await solve({ kind: 'composite', terms })).objective).toBeCloseTo(1, 6);
});

it('refuses an image that is the wrong way round', async () => {
  const file = await saved([3, 2], 'row-major', [1, 4, 2, 5, 3, 6]);
  await expect(solve(nearestTo(file))).rejects.toThrow(/its shape is 3 × 2/);
});
