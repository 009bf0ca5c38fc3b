import fc from 'fast-check';
import { expect, it } from 'vitest';
import { kthLargest, kthLargestOfAll } from './kth-largest.js';

const entry = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.double({ min: 0.1, noNaN: true }));
const descending = (values) => Float64Array.from(values).sort().reverse();

it('selects what sorting gives, ties and all, and puts the largest first', () => {
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1, size: 'medium' }), fc.nat(), (list, draw) => {
      const [values, k] = [Float64Array.from(list), 1 + (draw % list.length)];
      expect(kthLargest(values, k)).toBe(descending(list)[k - 1]);
      expect(descending(values.subarray(0, k))).toEqual(descending(list).subarray(0, k));
    }),
  );
});

it('selects across shards that are empty or shorter than k', () => {
  const shards = fc.array(fc.array(entry), { minLength: 1 });
  fc.assert(
    fc.property(shards, fc.integer({ min: 1, max: 30 }), (lists, k) => {
      const offers = [];
      const select = (list, allgather) => kthLargestOfAll(Float64Array.from(list), k, allgather);
      for (const list of lists) select(list, (mine) => (offers.push(mine), []));
      expect(select(lists[0], () => offers)).toBe(descending(lists.flat())[k - 1] ?? -Infinity);
    }),
  );
});

it('ends on NaN', () => {
  const values = Float64Array.of(1, NaN, 3, NaN, 2);
  kthLargest(values, 2);
  expect(values.sort()).toEqual(Float64Array.of(1, 2, 3, NaN, NaN));
});
