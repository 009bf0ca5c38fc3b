import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { expectRefusal, file, rowsOf } from '../files.fixture.js';
import { readVector, scanMatrix } from '../internal.js';

const market = (kind, body) => file('a.mtx', `%%MatrixMarket matrix ${kind}\n${body}`);

it.each([
  [
    'COORDINATE Real General',
    '% a "note\n\n2 2 3\n\n1 1 3.\n 2\t2  1D+00\n1 1 1\n\n',
    [
      [4, 0],
      [0, 1],
    ],
  ],
  [
    'coordinate pattern symmetric',
    '2 2 2\n1 1\n2 1',
    [
      [1, 1],
      [1, 0],
    ],
  ],
  [
    'coordinate integer skew-symmetric',
    '2 2 1\n2 1 5',
    [
      [0, -5],
      [5, 0],
    ],
  ],
  [
    'coordinate complex hermitian',
    '2 2 2\n1 1 7 0\n2 1 3 4',
    [
      [7, 0, 3, -4],
      [3, 4, 0, 0],
    ],
  ],
  ['coordinate real general', '1 2 0', [[0, 0]]],
  [
    'array real general',
    '2 2\n1\n2\n3\n4',
    [
      [1, 3],
      [2, 4],
    ],
  ],
  [
    'array real symmetric',
    '2 2\n1\n2\n3',
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    'array real skew-symmetric',
    '3 3\n1\n2\n3',
    [
      [0, -1, -2],
      [1, 0, -3],
      [2, 3, 0],
    ],
  ],
])('reads %s', async (kind, body, rows) => expect(await rowsOf(market(kind, body))).toEqual(rows));

it.each([
  ['coordinate real general', '2 2 3\n1 1 1\n2 2 1\n', /3 entries are declared, and it holds 2/],
  ['coordinate real general', '2 2 1\n1 1 1\n2 2 1\n', /1 entries are declared, and it holds 2/],
  ['coordinate real general', '2 2 3\n1 1 1\n2 2', /line 4: .*entry 2 of 3/],
  ['coordinate real general', '2 2 1\n0 1 1\n', /line 3: the row "0" is outside 1…2/],
  ['coordinate real general', '2 2 1\n1 2 nan\n', /line 3: column 2 holds "nan"/],
  ['coordinate real general', '2 9000000000 1\n1 1 1\n', /limit/],
  ['coordinate real general', '2 2 900000000000\n1 1 1\n', /900000000000 entries are declared/],
  ['coordinate real symmetric', '2 3 0\n', /square/],
  [
    'array real general',
    '1000000 1000000\n1\n',
    /1000000000000 entries are declared, and it holds 1/,
  ],
  ['array quaternion general', '1 1\n1\n', /banner/],
])('refuses %s %j', (kind, body, cause) => expectRefusal(scanMatrix(market(kind, body)), cause));

it('lets infinite bounds through in a vector', async () => {
  const { values } = await readVector(market('array real general', '2 1\n-Inf\n2\n'));
  expect([...values]).toEqual([-Infinity, 2]);
});

it('refuses a gzipped file that is cut short', () => {
  const packed = gzipSync('%%MatrixMarket matrix array real general\n1 1\n5\n');
  return expectRefusal(scanMatrix(file('a.mtx.gz', packed.subarray(0, -6))), /cut short/);
});
