import { appendFileSync } from 'node:fs';
import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { at, expectRefusal, file, toRows } from '../files.fixture.js';
import { convertFile, scanMatrix, writeArray } from '../internal.js';

const coordinateFile = (rows, columns, entries) =>
  file(
    'entries.mtx',
    `%%MatrixMarket matrix coordinate real general\n${rows} ${columns} ${entries.length}\n${entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}\n`).join('')}`,
  );

it('loads any shard of any format as the same part of the whole', () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 2 ** 30 }), async (seed) => {
      const random = new Random(seed);
      const [rows, columns] = [1 + random.integer(9), 1 + random.integer(seed % 2 ? 9 : 3000)];
      const whole = Array.from({ length: rows }, () => Array(columns).fill(0));
      const entries = Array.from({ length: random.integer(3 * columns) }, () => [
        random.integer(rows),
        random.integer(columns),
        1 + random.integer(9),
      ]);
      for (const [i, j, value] of entries) whole[i][j] += value;
      const sources = [coordinateFile(rows, columns, entries)];
      for (const name of ['a.npz', 'a.npy', 'a.csv']) {
        await convertFile(sources[0], at(name).path);
        sources.push(at(name));
      }
      const values = Float32Array.from(
        { length: rows * columns },
        (_, k) => whole[k % rows][Math.floor(k / rows)],
      );
      await writeArray(at('f.npy').path, {
        shape: [rows, columns],
        order: 'column-major',
        complex: false,
        values,
      });
      for (const reference of [...sources, at('f.npy')]) {
        const source = await scanMatrix(reference);
        for (const axis of ['rows', 'columns']) {
          const cuts = Array.from({ length: 2 * random.integer(4) }, () =>
            random.integer(source.facts[axis] + 1),
          ).sort((a, b) => a - b);
          const runs = cuts.flatMap((cut, k) => (k % 2 ? [[cuts[k - 1], cut]] : []));
          const pick = (list) => runs.flatMap((run) => list.slice(...run));
          const shard = await source.load({ axis, runs });
          expect(shard.values.buffer).toBeInstanceOf(SharedArrayBuffer);
          expect([shard.layout, shard.values.BYTES_PER_ELEMENT]).toEqual([
            source.facts.layout,
            source.facts.precision,
          ]);
          expect(JSON.stringify(toRows(shard))).toBe(
            JSON.stringify(axis === 'rows' ? pick(whole) : whole.map(pick)),
          );
        }
      }
      const counts = await (await scanMatrix(at('a.npz'))).counts('rows');
      expect([...counts]).toEqual(whole.map((row) => row.filter(Boolean).length));
    }),
    { numRuns: 16 },
  ));

it('reads long runs of a binary file in place', async () => {
  const [rows, columns] = [5000, 700];
  const values = new Float64Array(rows * columns).map((_, k) => k);
  const array = { shape: [rows, columns], order: 'column-major', complex: false, values };
  await writeArray(at('long.npy').path, array);
  const source = await scanMatrix(at('long.npy'));
  const runs = [
    [1, 2],
    [200, 699],
  ];
  const shard = await source.load({ axis: 'columns', runs });
  expect(shard.values).toHaveLength(500 * rows);
  expect(shard.values.every((value, k) => value === k + (k < rows ? 1 : 199) * rows)).toBe(true);
  await expect(source.load(undefined, { signal: AbortSignal.abort() })).rejects.toThrow(
    /cancelled/,
  );
  appendFileSync(at('long.npy').path, 'more');
  await expectRefusal(source.load(), /changed/);
});

it('gathers a few very full columns among many empty ones', async () => {
  const rows = 600_000;
  const text = Array.from({ length: rows }, (_, k) => `0 1:${k} 2:1${k % 1000 ? '' : ' 5000:7'}\n`);
  const { pointers, indices, values } = await (
    await scanMatrix(file('skewed', text.join('')))
  ).load();
  expect([pointers[1], pointers[4999], pointers[5000]]).toEqual([rows, 2 * rows, 2 * rows + 600]);
  expect(values.subarray(0, rows).every((value, k) => value === k && indices[k] === k)).toBe(true);
  expect([indices.at(-1), values.at(-1)]).toEqual([rows - 1000, 7]);
});

it('sorts a long column that comes in any order, with repeats', async () => {
  const entries = Array.from({ length: 600 }, (_, k) => [(7 * k) % 300, 0, (7 * k) % 300]);
  const matrix = await (await scanMatrix(coordinateFile(300, 1, entries))).load();
  expect(toRows(matrix)).toEqual(Array.from({ length: 300 }, (_, row) => [2 * row]));
});

it('stops when it is told to', async () => {
  const source = await scanMatrix(file('a.txt', '1 2\n3 4\n'));
  const controller = new AbortController();
  const loading = source.load(undefined, { signal: controller.signal });
  controller.abort();
  await expect(loading).rejects.toMatchObject({ code: 'aborted' });
});

it('notices a file that changed after its scan', async () => {
  const reference = file('b.txt', '1 2\n3 4\n');
  const source = await scanMatrix(reference);
  appendFileSync(reference.path, '5 6\n');
  await expectRefusal(source.load(), /changed/);
});
