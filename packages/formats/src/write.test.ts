import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { at, bart, expectRefusal, file, folder, python, rowsOf, toRows } from './files.fixture.js';
import { convertFile, readArray, writeArray, writeAtomically, writeTable } from './internal.js';

const counting = (shape, complex = false, order = 'row-major') => {
  const length = shape.reduce((a, b) => a * b, complex ? 2 : 1);
  return { shape, order, complex, values: Float64Array.from({ length }, (_, k) => k) };
};

it.each(['npy', 'npz', 'mtx', 'csv'])('reads back every bit that it wrote as .%s', (extension) => {
  const side = fc.integer({ min: 1, max: 5 });
  const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(3));
  const numbers = fc.array(number, { minLength: 50, maxLength: 50 });
  const order = fc.constantFrom('row-major', 'column-major');
  return fc.assert(
    fc.asyncProperty(
      side,
      side,
      order,
      fc.boolean(),
      numbers,
      async (rows, columns, layout, both, all) => {
        const complex = both && extension !== 'csv';
        const values = Float64Array.from(all.slice(0, rows * columns * (complex ? 2 : 1)));
        const reference = at(`round.${extension}`);
        await writeArray(reference.path, {
          shape: [rows, columns],
          order: layout,
          complex,
          values,
        });
        expect(await rowsOf(reference)).toEqual(toRows({ rows, columns, layout, complex, values }));
      },
    ),
    { numRuns: 30 },
  );
});

it('writes what NumPy, SciPy, pandas and Pillow read', async (context) => {
  const write = (name, array) => writeArray(at(name).path, array);
  await write('cube.npy', counting([2, 3, 4], true, 'column-major'));
  await write('cube.npz', counting([2, 3, 4]));
  await write('dense.mtx', counting([2, 3], true));
  await write('dense.csv', counting([5, 3], false, 'column-major'));
  await write('colour.png', counting([4, 5, 3]));
  await write('deep.png', counting([20, 30], false, 'column-major'));
  await write('stretched.png', { ...counting([1, 3]), values: Float64Array.of(-1, 0.5, 2) });
  const sparse = file('sparse', '1 3:1.5 1:2\n0 2:-4\n');
  for (const name of ['sparse.npz', 'sparse.mtx', 'sparse.npy'])
    await convertFile(sparse, at(name).path);
  await convertFile(file('named.tsv', 'a\tb\n1\t2\n'), at('named.csv').path);
  python(
    context,
    `same = np.testing.assert_array_equal
same(np.load('cube.npy'), np.arange(48.).view(complex).reshape(2, 3, 4, order='F'))
same(np.load('cube.npz')['arr_0'], np.arange(24).reshape(2, 3, 4))
same(scipy.io.mmread('dense.mtx'), np.arange(12.).view(complex).reshape(2, 3))
same(pandas.read_csv('dense.csv', header=None), np.arange(15).reshape(3, 5).T)
same(PIL.Image.open('colour.png'), np.arange(60).reshape(4, 5, 3))
same(PIL.Image.open('deep.png'), np.arange(600).reshape(30, 20).T)
same(PIL.Image.open('stretched.png'), [[0, 32768, 65535]])
for dense in [sp.load_npz('sparse.npz').toarray(), scipy.io.mmread('sparse.mtx').toarray(), np.load('sparse.npy')]:
    same(dense, [[2, 0, 1.5], [0, -4, 0]])
assert pandas.read_csv('named.csv').to_dict('list') == dict(a=[1], b=[2])`,
    'pandas, PIL.Image',
  );
});

it('shares arrays with BART in its own axis order', async (context) => {
  await writeArray(at('ours.cfl').path, counting([2, 3, 4]));
  bart(context, 'slice', '0', '1', 'ours', 'theirs');
  const { shape, values } = await readArray(at('theirs'));
  expect(shape).toEqual([1, 3, 4]);
  expect([...values.subarray(0, 8)]).toEqual([12, 0, 16, 0, 20, 0, 13, 0]);
  file('theirs.cfl', Buffer.alloc(8));
  await expectRefusal(readArray(at('theirs.hdr')), /96 bytes, and it holds 8/);
});

it('refuses what a format cannot hold, and leaves the old file', async () => {
  const { path } = file('kept.csv', '1\n');
  await expectRefusal(writeArray(path, counting([2], true)), /complex/);
  await expectRefusal(writeArray(path, counting([2, 2, 2])), /2 × 2 × 2/);
  await expectRefusal(convertFile({ path }, path), /file being read/);
  await expectRefusal(writeArray(at('a.xlsx').path, counting([2])), /must end in/);
  await expectRefusal(
    writeArray(at('a.cfl').path, { ...counting([1]), values: Float64Array.of(1e300) }),
    /float32/,
  );
  await expectRefusal(writeAtomically(at('nowhere/a').path, ['a']), /no such file or folder/);
  expect(readFileSync(path, 'utf8')).toBe('1\n');
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

it('keeps text as text in a table', async () => {
  const { path } = at('names.csv');
  const rows = [
    ['=1+1', -1],
    ['@a', 0.1],
    ['<script>', null],
    ['a,"b"\n', 1e21],
  ];
  await writeTable(path, ['name', 'value'], rows);
  expect(readFileSync(path, 'utf8')).toBe(
    `name,value\n"'=1+1",-1\n"'@a",0.1\n<script>,\n"a,""b""\n",1e+21\n`,
  );
});
