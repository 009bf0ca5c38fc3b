import { expect, it } from 'vitest';
import { at, expectRefusal, file, fitted, rowsOf } from '../files.fixture.js';
import { inspectFile, readVector } from '../internal.js';

const CLEAN = 'größe,n,y\n1250.5,3,1\n-0.25,2000,2\n7,5,3\n';
const lines = (edit) => CLEAN.trimEnd().split('\n').map(edit).join('\n');
const european = CLEAN.replaceAll(',', ';').replaceAll('.', ',');

it.each(
  Object.entries({
    'nothing special': CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16 and tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
    'Windows-1252': Buffer.from(CLEAN, 'latin1'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    semicolons: CLEAN.replaceAll(',', ';'),
    bars: CLEAN.replaceAll(',', ' | '),
    spaces: CLEAN.replaceAll(',', '   '),
    'decimal commas': european,
    'thousands points': european.replace('1250', '1.250').replace('2000', '2.000'),
    'thousands spaces': european.replace('1250', '1\u202f250').replace('2000', '2 000'),
    'thousands commas': CLEAN.replace('1250.5', '"1,250.5"').replace('2000', '"2,000"'),
    'quoted decimal commas': CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
    'money and shares': CLEAN.replace('1250.5', '$1250.50').replace('-0.25', '(25%)'),
    "Excel's sep line": `sep=;\r\n${european}`,
    quotes: CLEAN.replace(/[^,\n]+/g, '"$&"'),
    'padded names in capitals': CLEAN.replace(',y', ', Y '),
    'title rows': `Sales, by "size", in 2024, north\nExported\n\n${CLEAN}`,
    'padded title rows': `Sales,,\nYear,2024,\n,,\n${CLEAN}`,
    'blank rows': CLEAN.replaceAll('\n', '\n\n,,\n  \n'),
    comments: `# made by hand\n${CLEAN}# the end\n`,
    "NumPy's header": `# ${CLEAN.replaceAll(',', ' ')}`,
    'trailing separators': lines((line) => `${line},`),
    'trailing separators below the header': lines((line, k) => (k ? `${line},` : line)),
    'a blank margin': lines((line) => `,${line}`),
    "R's row names": lines((line, k) => (k ? `"${k}",${line}` : line)),
    "R's write.csv": lines((line, k) => `"${k ? `car ${k}` : ''}",${line}`),
    "pandas' index": lines((line, k) => `${k ? k - 1 : ''},${line}`),
  }),
)('reads a table with %s', async (_, content) => {
  const { names, rows, y } = await fitted(file('a.csv', content), { target: 'y' });
  expect({ names, rows, y }).toEqual({
    names: ['größe', 'n'],
    rows: [
      [1250.5, 3],
      [-0.25, 2000],
      [7, 5],
    ],
    y: [1, 2, 3],
  });
});

it.each([
  [
    '1,2\n3,4',
    [
      [1, 2],
      [3, 4],
    ],
  ],
  [
    '0,1,2\n3,4,5\n6,7,8\n9,9,9',
    [
      [0, 1, 2],
      [3, 4, 5],
      [6, 7, 8],
      [9, 9, 9],
    ],
  ],
  [
    '0,1,2\n.5,.5,.5\n.5,.5,.5\n1,1,1',
    [
      [0.5, 0.5, 0.5],
      [0.5, 0.5, 0.5],
      [1, 1, 1],
    ],
  ],
  [
    ',0,1\n0,5,6\n1,7,8',
    [
      [5, 6],
      [7, 8],
    ],
  ],
  [
    'y,900,902,904\n1,2,3,4\n5,6,7,8',
    [
      [1, 2, 3, 4],
      [5, 6, 7, 8],
    ],
  ],
  [
    'name,2019,2020\nAnn,1.5,2.5\nBo,3.5,4.5',
    [
      [1.5, 2.5],
      [3.5, 4.5],
    ],
  ],
  [
    'My data\n1,2,3\n4,5,6',
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
  ],
  [
    'Ann,1,T\nBo,2,F',
    [
      [1, 1],
      [2, 0],
    ],
  ],
  ['b\n1,5\n7\n2,25\n4,5', [[1.5], [7], [2.25], [4.5]]],
  [
    'a,b\n"1,200",1\n567,2',
    [
      [1200, 1],
      [567, 2],
    ],
  ],
  [
    'a;b\n1.200;1\n567;2',
    [
      [1200, 1],
      [567, 2],
    ],
  ],
  [
    'a;b\n1,125;1\n567;2',
    [
      [1.125, 1],
      [567, 2],
    ],
  ],
  ['y t\n1 12:30\n2 12:31\n3 12:32', [[1], [2], [3]]],
  ['k,x\nmax,1\nmin,2\nsum,7', [[1], [2], [7]]],
  ['unit price\n1.5\n2', [[1.5], [2]]],
  [
    '1,5;a;b;2,5\n3,5;c;d;4,5',
    [
      [1.5, 2.5],
      [3.5, 4.5],
    ],
  ],
  ['day\tx\nJan 5 2020\t1\nJan 6 2020\t2', [[1], [2]]],
  ['id,x\n#1,5\n#2,6', [[5], [6]]],
  [
    '# of rooms,x\n1,5\n2,6',
    [
      [1, 5],
      [2, 6],
    ],
  ],
  ['note,x\n"a,\n1",5\n"b ""c""",6', [[5], [6]]],
])('finds the numbers in %j', async (text, rows) =>
  expect(await rowsOf(file('a', text))).toEqual(rows),
);

it.each([
  ['a;y\n1.234;1\n567;2', /line 2: in "1.234" the mark could be/],
  ['a\ty\n1,234\t1\n567\t2', /line 2: in "1,234" the mark could be/],
  ['a,y\n1,2\n3,4\n5', /line 4: it has 1 field, and the table has 2/],
  ['a,b,y\n1,2,3\n4,5,6\n7,8,9,10', /line 4: it has 4 fields, and the table has 3/],
  ['a,y\n1.5,2,3\n4.5,5,6', /line 1: the header has 2 names, and the rows below have 3/],
  ['a,y\n1,2\n3,4\n"5,6\n', /line 4: a quote opens here/],
  ['a,y\n1,2\n1O,3\n4,5', /column "a" has 1 cell .*"1O" on line 3/],
  ['a,y\n#DIV/0!,2\n1,3\n4,5', /"#DIV\/0!" on line 2/],
  ['a,y\nkg,m\n1,3\n4,5', /"kg" on line 2/],
  ['a,y\n1,2\ninf,3\n4,5', /"inf" on line 3/],
  ['a;y\n1,5;2\n2,5;3\n4.25;5', /"4.25" on line 4/],
  ['7.5,oops,3,9\n1,2,3,4\n5,6,7,8', /line 1: "oops" stands among numbers/],
  ['who,y\nAnn,1\nBo,2\nTotal,3', /line 4: this row is the total/],
  ['a,y\n', /no rows/],
])('refuses %j', (text, cause) =>
  expectRefusal(fitted(file('a.csv', text), { target: 'y' }), cause),
);

it('counts lines through quoted breaks that span pieces of the file', async () => {
  const text = `note,y\r\n${'"a\r\nb",1\r\n'.repeat(150_000)}c,x\r\n`;
  await expectRefusal(fitted(file('long.csv', text), { target: 'y' }), /"x" on line 300002/);
});

it('reads vectors, with their gaps and infinities', async () => {
  const vector = async (reference) => [...(await readVector(reference)).values];
  expect(await vector(file('v', 'upper\n1\ninf\n""\n-Inf\n'))).toEqual([
    1,
    Infinity,
    NaN,
    -Infinity,
  ]);
  expect(await vector(file('v', '1 2 3'))).toEqual([1, 2, 3]);
  expect(await vector(file('v', '4'))).toEqual([4]);
  await expectRefusal(readVector(file('t.csv', CLEAN)), /shape is 3 × 3/);
  expect(await vector(at('t.csv:N'))).toEqual([3, 2000, 5]);
});

it('describes its columns', async () => {
  const { columns } = await inspectFile(file('a.csv', 'a,b,c,d\n1,x,T,2\nNA,y,F,?!\n3,z,T,4\n'));
  expect(columns.map(Object.values)).toEqual([
    ['a', 'number', 1],
    ['b', 'text', 0],
    ['c', 'boolean', 0],
    ['d', 'mixed', 0],
  ]);
});
