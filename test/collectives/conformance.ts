import { fileURLToPath } from 'node:url';
import { expand, RankPool } from '@proxfleet/collectives/internal';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { contribution, oddWords } from './scenarios.js';

export const scenarios = fileURLToPath(new URL('./scenarios.js', import.meta.url));
const sameBits = (a, b) => Buffer.from(a.slice().buffer).equals(Buffer.from(b.slice().buffer));

/** The laws, for nodes inside this process. `connect(nodes)` resolves to `{ links, close }`. */
export function conformance(name, threads, connect) {
  const pools = threads.map(() => new RankPool(scenarios));
  conformanceOf(name, threads, {
    async attempt(task) {
      const { links, close } = await connect(threads.length);
      const runs = pools.map((pool, node) => pool.run(task, { threads, link: links[node] }));
      const outcomes = await Promise.allSettled(runs);
      await close?.();
      return outcomes;
    },
    close: () => Promise.all(pools.map((pool) => pool.close())),
  });
}

/**
 * The laws of every communicator. `threads` gives the ranks on each node. `attempt(task)` runs a
 * scenario and gives each node's outcome, and `check(context)` may skip a test.
 */
export function conformanceOf(name, threads, { attempt, close, check = () => {} }) {
  const size = threads.reduce((sum, count) => sum + count);
  const ranks = [...Array(size).keys()];

  async function run(task) {
    return (await attempt(task)).flatMap((outcome) => {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value.results;
    });
  }

  describe(`${name}, threads ${threads.join('+')}`, () => {
    beforeEach((context) => check(context));
    afterAll(() => close());

    it.each([
      ['sum', (a, b) => a + b],
      ['min', Math.min],
      ['max', Math.max],
    ])('gives every rank, every time, the same bits of a %s', async (reduction, combine) => {
      const lengths = [0, 1, 7, 1000, 20001, reduction === 'sum' ? 300007 : 3, 2];
      const results = await run({ scenario: 'allreduce', lengths, reduction });
      const [again] = await run({ scenario: 'allreduce', lengths, reduction });
      lengths.forEach((length, k) => {
        const expected = ranks
          .map((rank) => contribution(rank, length))
          .reduce((all, part) => all.map((value, i) => combine(value, part[i])));
        expect(results[0][k]).toHaveLength(length);
        expect(expected.every((value, i) => Math.abs(value - results[0][k][i]) < 1e-9)).toBe(true);
        expect([...results, again].every((result) => sameBits(result[k], results[0][k]))).toBe(
          true,
        );
      });
    });

    it('gathers parts of uneven, empty and large lengths in rank order', async () => {
      const rounds = [(r) => r, () => 0, (r) => (r % 2 ? 0 : 150000), (r) => size - r].map(
        (length) => ranks.map(length),
      );
      for (const result of await run({ scenario: 'allgather', rounds })) {
        rounds.forEach((lengths, k) => {
          expect(
            result[k].map((part, rank) => sameBits(part, contribution(rank, lengths[rank]))),
          ).toEqual(ranks.map(() => true));
        });
      }
    });

    it('passes short and long vectors to both neighbours on the ring', async () => {
      const lengths = [3, 0, 70001, 1];
      (await run({ scenario: 'exchange', lengths })).forEach((result, rank) => {
        const [previous, next] = [(rank + size - 1) % size, (rank + 1) % size];
        lengths.forEach((length, k) => {
          expect(sameBits(result[k].forward, contribution(previous, length))).toBe(true);
          expect(sameBits(result[k].backward, contribution(size + next, length))).toBe(true);
        });
      });
    });

    it('moves any bits unchanged, those of NaNs too', async () => {
      const lengths = [4, 500, 20001];
      (await run({ scenario: 'bits', lengths })).forEach((result, rank) => {
        const senders = [...ranks, (rank + size - 1) % size, (rank + 1) % size];
        lengths.forEach((length, k) => {
          const same = senders.map((from, i) => sameBits(result[k][i], oddWords(from, length)));
          expect(same).toEqual(senders.map(() => true));
        });
      });
    });

    it('keeps a burst of collectives apart, and counts them', async () => {
      expect(await run({ scenario: 'burst', count: 300 })).toEqual(
        ranks.map(() => ({ wrong: 0, rounds: 700 })),
      );
    });

    it("carries rank 0's verdict in every collective", async () => {
      expect(await run({ scenario: 'verdict' })).toEqual(ranks.map(() => [3, 4, 0, 1, 5, 6, 1, 2]));
    });

    it('shares memory inside a node at no round', async () => {
      let first = 0;
      const expected = threads.flatMap((count) =>
        Array(count).fill({ board: ranks.slice(first, (first += count)), rounds: 0 }),
      );
      expect(await run({ scenario: 'share' })).toEqual(expected);
    });

    it.each([[[3, -4, 12]], [[0, 0, 5, 0, 0, 0, 0, -12, 0]]])(
      'measures, saves and restores the sharded vector %j',
      async (entries) => {
        const whole = Float64Array.from(entries);
        for (const { norm, saved, restored, x } of await run({ scenario: 'space', whole })) {
          expect(norm).toBe(13);
          expect(expand(saved)).toEqual(whole);
          expect(restored).toEqual(x);
        }
      },
    );

    const alone = [
      ['throw', /The last rank broke/],
      ['exit', /Thread \d+ died/],
    ];
    const together = [
      ['length', /out of step/],
      ['operation', /out of step/],
      ['exchange', /out of step/],
      ['leave', /out of step/],
      ['throw-while-busy', /The last rank broke/],
    ];
    // A node learns of another's failure at its next exchange, which a busy leader never reaches.
    const faults = [...alone, ...(size > 1 ? together.slice(0, threads.length > 1 ? 4 : 5) : [])];
    it.each(faults)('ends every node with the cause on the fault "%s"', async (kind, cause) => {
      for (const outcome of await attempt({ scenario: 'fault', kind })) {
        expect(outcome.reason?.message).toMatch(cause);
      }
    });
  });
}
