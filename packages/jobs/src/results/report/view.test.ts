import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';
import { pngBytes, readArray } from '@proxfleet/formats/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scratch } from '../../../../../test/support/command.js';
import { largestEntries, stemsOf } from './entries.js';
import { reportPage } from './page.js';
import { shrinkPng } from './pictures.js';
import { viewOf } from './view.js';

it('keeps a report of ten million coefficients small, with the spikes among them', () => {
  const x = new Float64Array(1e7);
  for (let j = 0; j < x.length; j++) x[j] = ((j * 7919) % 1009) / 1009 - 0.5;
  [x[1_234_567], x[9_999_999]] = [-7, 3];
  const coding = { version: 1, columns: x.length, base: 1, omitted: [], categories: [] };
  const distances = Array.from({ length: 1e5 }, (_, k) => ({ constraint: `c${k}`, distance: k }));
  const notes = ['a'.repeat(1e6)];
  const view = viewOf({ x, shape: [x.length], complex: false, coding, distances, notes }, []);
  expect(reportPage({ result: view }).length).toBeLessThan(300_000);
  expect(view.counts).toEqual({ entries: 1e7, nonzeros: 1e7, constraints: 1e5 });
  expect(view.coefficients.slice(0, 2)).toEqual([
    { name: '1234568', value: -7 },
    { name: '10000000', value: 3 },
  ]);
  expect(view.stems.indices).toEqual(expect.arrayContaining([1_234_567, 9_999_999]));
  expect(view.summary.distances[0].constraint).toBe('c99999');
});

it('finds the largest entries as a sort does, and gives a short x every stem', () => {
  const vector = fc.array(fc.integer({ min: -50, max: 50 }), { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(vector, fc.integer({ min: 1, max: 9 }), (list, most) => {
      const nonzero = [...list.keys()].filter((j) => list[j] !== 0);
      const sorted = nonzero.toSorted((a, b) => Math.abs(list[b]) - Math.abs(list[a]));
      expect(largestEntries(Float64Array.from(list), most)).toEqual(sorted.slice(0, most));
      expect(stemsOf(Float64Array.from(list))).toMatchObject({ indices: nonzero, thinned: false });
    }),
  );
});

it('shrinks a large picture by averaging, channel by channel', async () => {
  const random = new Random(1);
  const [height, width] = [601, 700];
  // Red is a checkerboard, green is constant, and blue is noise that cannot be compressed.
  const pixels = Uint16Array.from({ length: 3 * height * width }, (_, k) => {
    const pixel = Math.floor(k / 3);
    const level = [200 * ((pixel + Math.floor(pixel / width)) % 2), 30, random.integer(256)][k % 3];
    return 256 * level + random.integer(256);
  });
  const folder = scratch({ 'small.png': shrinkPng(pngBytes({ height, width, pixels })) });
  const { shape, values } = await readArray({ path: join(folder, 'small.png') });
  const levelsOf = (channel) => [...new Set(values.filter((_, k) => k % 3 === channel))];
  expect([shape, levelsOf(0), levelsOf(1)]).toEqual([[301, 350, 3], [100], [30]]);
});
