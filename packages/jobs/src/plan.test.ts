import { IndexMap } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { planJob } from './plan.js';

const scanned = (layout) => ({
  method: { id: 'any' },
  layout: { work: 1, bytes: { sharded: 0, node: 0, rank: 0 }, ...layout },
});

it('deals every index once, and work in proportion to threads', async () => {
  const skewed = fc
    .integer({ min: 0, max: 3000 })
    .map((n) => Uint32Array.from({ length: n }, (_, k) => 2000 / (k + 20)));
  const threads = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 2, maxLength: 7 });
  const property = fc.asyncProperty(
    skewed,
    threads,
    fc.boolean(),
    async (weights, counts, interleave) => {
      const layout = { extent: weights.length, weights: async () => weights, interleave };
      const plan = await planJob(scanned(layout), {
        nodes: counts.map((count) => ({ threads: count, exact: true })),
      });
      const owned = plan.shards.map((runs) => new IndexMap(weights.length, runs));
      const indices = owned.map((map) =>
        Array.from({ length: map.size }, (_, k) => map.toGlobal(k)),
      );
      expect(indices.flat().sort((a, b) => a - b)).toEqual([...weights.keys()]);
      const work = indices.map((list) => list.reduce((sum, index) => sum + weights[index] + 8, 0));
      const perThread = work.reduce((a, b) => a + b) / counts.reduce((a, b) => a + b);
      work.forEach((load, node) =>
        expect(Math.abs(load - perThread * counts[node])).toBeLessThanOrEqual(54 * counts.length),
      );
    },
  );
  await fc.assert(property, { numRuns: 40 });
});

it('gives a small problem one thread, unless told otherwise', async () => {
  const small = scanned({ extent: 10, work: 100 });
  expect((await planJob(small, { nodes: [{ threads: 8 }] })).threads).toEqual([1]);
  expect((await planJob(small, { nodes: [{ threads: 8, exact: true }] })).threads).toEqual([8]);
  expect(
    (await planJob(scanned({ extent: 10, work: 1e9 }), { nodes: [{ threads: 8 }] })).threads,
  ).toEqual([8]);
});
