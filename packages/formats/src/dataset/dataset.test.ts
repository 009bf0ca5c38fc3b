import { expect, it } from 'vitest';
import { at, expectRefusal, file, fitted, toRows } from '../files.fixture.js';
import { parseCoding, scanForPrediction, writeArray } from '../internal.js';

const HOUSES =
  'id,size,town,new,price\n1,10,N,TRUE,5\n2,NA,A,false,6\n3,40,,true,7\n4,99,Z,true,\n5,70,N,,9\n';
const houses = (options) =>
  fitted(file('houses.csv', HOUSES), { target: 'price', drop: ['ID'], ...options });

async function predicted(reference, coding) {
  const source = await scanForPrediction(
    reference,
    parseCoding(JSON.parse(JSON.stringify(coding))),
  );
  return { ...source, rows: toRows(await source.load()) };
}

it('never guesses the target or what to do with a gap', async () => {
  await expectRefusal(houses({ target: undefined }), /--target.*"id", "size", "town"/);
  await expectRefusal(houses({ target: 'prize' }), /Did you mean "price"/);
  await expectRefusal(houses({ target: 'town' }), /must be numeric/);
  await expectRefusal(houses({ drop: ['nothing'] }), /"nothing" for --drop/);
  await expectRefusal(houses(), /line 3: column "size".*--missing drop/);
});

it('fills gaps with the means of the rows that have a target, and predicts likewise', async () => {
  const { names, rows, y, note, coding } = await houses({ missing: 'mean' });
  expect(names).toEqual(['size', 'town=A', 'town=N', 'new']);
  expect(rows).toEqual([
    [10, 0, 1, 1],
    [40, 1, 0, 0],
    [40, 1 / 3, 2 / 3, 1],
    [70, 0, 1, 2 / 3],
  ]);
  expect(y).toEqual([5, 6, 7, 9]);
  expect(note).toMatch(
    /^Read 4 rows and 4 columns.*one-hot coded: "town".*1 row with no target dropped; 3 missing/,
  );
  const other = await predicted(
    file('new.csv', 'NEW;extra; Town ;size\nyes;x;Q;\n0;y;A;1,5\n'),
    coding,
  );
  expect(other.rows).toEqual([
    [40, 0, 0, 1],
    [1.5, 1, 0, 0],
  ]);
  expect(other.notes[1]).toMatch(/"Q", which the fit never saw/);
  await expectRefusal(predicted(file('new.csv', 'size,new\n1,T\n'), coding), /no column "town"/);
  await expectRefusal(
    predicted(file('new.csv', 'size,town,new\nbig,A,T\n'), coding),
    /"big" on line 2/,
  );
});

it('drops incomplete rows, but no row for its target when predicting', async () => {
  const { rows, y, coding } = await houses({ missing: 'drop', drop: ['id', 'town'] });
  expect([rows, y]).toEqual([
    [
      [10, 1],
      [40, 1],
    ],
    [5, 7],
  ]);
  expect(await predicted(at('houses.csv'), coding)).toMatchObject({
    rows: [
      [10, 1],
      [40, 1],
      [99, 1],
    ],
    skippedRows: [1, 4],
  });
});

it('matches columns by position where there are no names', async () => {
  const { names, coding } = await fitted(file('bare', '1,2,3,4\n5,6,7,9\n'), {
    target: '2',
    drop: ['3'],
  });
  expect(names).toEqual(['1', '4']);
  for (const text of ['1,2,3,4', '1,3,4', '1,4'])
    expect((await predicted(file('new', text), coding)).rows).toEqual([[1, 4]]);
  await expectRefusal(predicted(file('new', '1'), coding), /1 column, and the fit used 2/);
});

it('codes numbers among words as categories, and leaves labels out', async () => {
  const grades = ['a', 'b', 'c', '1'];
  const rows = Array.from({ length: 24 }, (_, k) => `p${k},${grades[k % 4]},${k}\n`);
  const { names, note } = await fitted(file('a.csv', `who,=1+1,y\n${rows.join('')}`), {
    target: 'y',
  });
  expect(names).toEqual(['=1+1=1', '=1+1=a', '=1+1=b', '=1+1=c']);
  expect(note).toMatch(/labels.*"who"/);
});

it('handles gaps in arrays, and a target in another file or in a column', async () => {
  const values = Float64Array.of(1, NaN, 3, 100, 5, 6, 7, 8);
  await writeArray(at('X.npy').path, {
    shape: [4, 2],
    order: 'column-major',
    complex: false,
    values,
  });
  const target = file('y.txt', '1\n2\n3\nNA\n');
  await expectRefusal(fitted(at('X.npy')), /--target/);
  await expectRefusal(fitted(at('X.npy'), { target: 'y.txt' }), /row 4.*--missing/);
  await expectRefusal(
    fitted(at('X.npy'), { target: file('short', '1\n2').path }),
    /4 rows.*2 values/,
  );
  const dropped = await fitted(at('X.npy'), { target: 'y.txt', missing: 'drop' });
  expect(dropped).toMatchObject({
    rows: [
      [1, 5],
      [3, 7],
    ],
    y: [1, 3],
    files: [at('X.npy').path, target.path],
  });
  expect(toRows(await dropped.matrix.load({ axis: 'rows', runs: [[1, 2]] }))).toEqual([[3, 7]]);
  const filled = await fitted(at('X.npy'), { target: 'y.txt', missing: 'mean' });
  expect(filled.rows).toEqual([
    [1, 5],
    [2, 6],
    [3, 7],
  ]);
  expect((await predicted(at('X.npy'), filled.coding)).rows[1]).toEqual([2, 6]);
  expect(await fitted(at('X.npy'), { target: '0', missing: 'drop' })).toMatchObject({
    names: ['1'],
    rows: [[5], [7], [8]],
    y: [1, 3, 100],
  });
});

it('refuses a stored coding that is damaged', async () => {
  const { coding } = await houses({ missing: 'mean' });
  for (const change of [{ version: 2 }, { means: [1] }, { omitted: [9] }, { names: [] }])
    expect(() => parseCoding({ ...coding, ...change })).toThrow(/damaged/);
});
