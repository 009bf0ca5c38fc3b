import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { expectRefusal, file, fitted, rowsOf, toRows } from '../files.fixture.js';
import {
  featureName,
  readVector,
  scanDataset,
  scanForPrediction,
  scanMatrix,
} from '../internal.js';

it('reads unsorted indices, query ids, comments and rows with only a label', async () => {
  const text = '# made by hand\n1 3:1 1:2\r\n-1 qid:9007199254740993 2:.5 # why\n\n+2\n';
  for (const content of [text, gzipSync(text), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    const { rows, y, names, matrix } = await fitted(file('train', content));
    expect(rows).toEqual([
      [2, 0, 1],
      [0, 0.5, 0],
      [0, 0, 0],
    ]);
    expect([y, names, matrix.facts.layout]).toEqual([[1, -1, 2], ['1', '2', '3'], 'csc']);
  }
  expect([...(await readVector(file('train', text))).values]).toEqual([1, -1, 2]);
});

it('keeps one index base for every shard and for predictions', async () => {
  const { matrix, coding, names } = await fitted(file('zero', '1 1:5 2:6\n2 0:7\n'));
  expect(names).toEqual(['0', '1', '2']);
  expect(matrix.notes[1]).toMatch(/from zero/);
  expect(toRows(await matrix.load({ axis: 'rows', runs: [[0, 1]] }))).toEqual([[0, 5, 6]]);
  for (const [text, note] of [
    ['0 1:9\n', /do not appear/],
    ['1:9 8:1\n', /ignored/],
  ]) {
    const source = await scanForPrediction(file('new', text), coding);
    expect(toRows(await source.load())).toEqual([[0, 9, 0]]);
    expect(source.notes[1]).toMatch(note);
  }
  const fromOne = await fitted(file('one', '1 1:5 2:6\n'));
  await expectRefusal(scanForPrediction(file('new', '1 0:1\n'), fromOne.coding), /index 0/);
});

it.each([
  ['1 2:1 2:5', /line 2: the index 2 appears twice/],
  ['1 4294967297:1', /line 2: the index 4294967297 is past the limit/],
  ['1 2000000000:1', /line 2: the index 2000000000 is past the limit/],
  ['1 7:nan', /line 2: column 7 holds "nan"/],
  ['1 7:1e999', /line 2: column 7 holds "1e999"/],
  ['1 7:', /line 2: column 7 holds ""/],
  ['1 -3:1', /line 2: "-3:1"/],
  ['1,2 3:1', /line 2: "1,2" is not a label/],
])('refuses %s', (line, cause) =>
  expectRefusal(scanMatrix(file('bad', `1 1:1\n${line}\n`)), cause),
);

it('reads a line longer than one piece of the file', async () => {
  const pairs = Array.from({ length: 300_000 }, (_, k) => `${k + 1}:${k}`);
  const [first, second] = await rowsOf(file('long', `1 ${pairs.join(' ')}\r\n0 2:8`));
  expect(first.every((value, k) => value === k)).toBe(true);
  expect([first.length, second[1]]).toEqual([300_000, 8]);
});

it('keeps the coding of 30 million columns small', async () => {
  const { coding } = await scanDataset(file('wide', '1 30000000:1\n'), {
    baseFolder: '.',
    drop: ['2'],
  });
  expect(JSON.stringify(coding).length).toBeLessThan(200);
  expect([0, 1, 29_999_998].map((k) => featureName(coding, k))).toEqual(['1', '3', '30000000']);
});
