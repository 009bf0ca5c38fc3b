import { inProcessLinks, RankPool } from '@proxfleet/collectives/internal';
import { expect, it } from 'vitest';
import { conformance, scenarios } from './conformance.js';

for (const threads of [1, 2, 5]) conformance('shared memory', [threads], () => ({ links: [] }));

for (const threads of [
  [1, 1],
  [2, 1, 3],
  [1, 1, 1, 1, 2],
]) {
  conformance('simulated nodes', threads, (nodes) => ({ links: inProcessLinks(nodes) }));
}

it('gives ranks the whole of an array that passes 4 GiB', async () => {
  // Only the one page that is written takes memory.
  const length = 2 ** 29 + 100;
  const whole = new Float64Array(new SharedArrayBuffer(8 * length));
  whole[length - 1] = 7;
  const pool = new RankPool(scenarios);
  const task = { scenario: 'ends', parts: [whole, whole.subarray(length - 3)] };
  const { results } = await pool.run(task, { threads: [2] }).finally(() => pool.close());
  const ends = [length, 3, length].map((count) => [count, 7]);
  expect(results).toEqual([ends, ends]);
});
