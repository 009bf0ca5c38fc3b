import { closeSync, openSync, readFileSync, truncateSync, writeSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  at,
  expectRecorded,
  expectRefusal,
  file,
  fitted,
  python,
  rowsOf,
  toRows,
} from '../files.fixture.js';
import { readArray, readVector, scanMatrix } from '../internal.js';
import { npyHeaderBytes } from './npy.js';

it('reads what NumPy and SciPy write', async (context) => {
  const recorded = python(
    context,
    `import gzip, zipfile
base = np.arange(24).reshape(2, 3, 4) * 5 - 7
for k, code in enumerate('? i1 u1 <i2 >u2 >i4 <u4 <i8 >i8 <u8 <f2 >f2 <f4 >f4 >f8 <c8 >c16'.split()):
    array = (base * (1 + 2j) if 'c' in code else base).astype(code, order='CF'[k % 2])
    with open(f'{k}.npy', 'wb') as out: np.lib.format.write_array(out, array, (1 + k % 3, 0))
    expect(f'{k}.npy', array)
halves = np.arange(65536, dtype='u2').view('f2')
with gzip.open('halves', 'wb') as out: np.save(out, halves)
expect('halves', halves)
for name, array in dict(scalar=np.array(2.5), empty=np.zeros((0, 3)), row=np.ones((1, 3)), column=np.ones((3, 1), complex)).items():
    np.save(name, array); expect(name + '.npy', array)
np.save('objects', np.array([{}, 1], dtype=object))
np.savez('plain', A=base, b=[1, 2], words=['x']); expect('plain.npz:A', base)
noise = np.random.default_rng(1).normal(size=(700, 300))
np.savez_compressed('packed', noise); expect('packed.npz', noise)
matrix = sp.random(40, 30, 0.2, random_state=1) * (1 + 1j)
for layout in ['csr', 'csc', 'coo']:
    sp.save_npz(layout, matrix.asformat(layout), layout != 'csc'); expect(layout + '.npz', matrix)
sp.save_npz('dia', sp.eye(3))
sp.save_npz('messy', sp.csr_matrix((np.float32([1, 2, 4, 8]), [2, 0, 2, 1], [0, 3, 4]), (2, 3)))
np.savez('outside', format='csr', shape=[1, 2], data=[1.], indices=[2], indptr=[0, 1])
zipfile.ZIP64_LIMIT = 10
np.savez('wide', A=base, B=-base); expect('wide.npz:B', -base)`,
  );
  await expectRecorded(recorded);
  expect([...(await readVector(at('row.npy'))).values]).toEqual([1, 1, 1]);
  expect(await readVector(at('column.npy'))).toMatchObject({
    complex: true,
    values: { length: 6 },
  });
  const messy = await (await scanMatrix(at('messy.npz'))).load();
  expect([messy.layout, messy.values]).toEqual(['csr', Float32Array.of(2, 5, 8)]);
  expect(toRows(messy)).toEqual([
    [2, 0, 5],
    [0, 8, 0],
  ]);
  await expectRefusal(readArray(at('objects.npy')), /pickled/);
  await expectRefusal(readArray(at('plain.npz')), /several arrays: "A" \(2 × 3 × 4\), "b" \(2\)/);
  await expectRefusal(readArray(at('plain.npz:words')), /text/);
  await expectRefusal(readArray(at('dia.npz')), /"dia" layout/);
  await expectRefusal(rowsOf(at('outside.npz')), /index 2, outside 0…1/);
  await expectRefusal(readVector(at('packed.npz')), /shape is 700 × 300/);
  await expectRefusal(scanMatrix(at('0.npy')), /shape is 2 × 3 × 4/);
  await expectRefusal(fitted(at('csr.npz'), { target: 'row.npy' }), /complex/);
  await expectRefusal(fitted(at('messy.npz'), { target: 'column.npy' }), /complex/);
  const bytes = readFileSync(at('plain.npz').path);
  bytes[250] ^= 1;
  await expectRefusal(readArray({ ...file('flipped.npz', bytes), variable: 'A' }), /checksum/);
});

it('refuses at once a header that declares more than the file or the memory holds', async () => {
  const declaring = (shape) =>
    file('big.npy', Buffer.concat([npyHeaderBytes('<f8', shape), Buffer.alloc(16)]));
  await expectRefusal(scanMatrix(declaring([3])), /24 bytes are declared, and it holds 16/);
  await expectRefusal(scanMatrix(declaring([1e6, 1e6])), /8000000000000 bytes are declared/);
  const hollow = declaring([1e6, 1e6]);
  truncateSync(hollow.path, 128 + 8e12);
  await expectRefusal((await scanMatrix(hollow)).load(), /needs 8 TB of memory/);
});

it('reads a shard that lies beyond 4 GiB', async () => {
  const rows = 300_000_000;
  const { path } = file('huge.npy', npyHeaderBytes('<f8', [rows, 2]));
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, Float64Array.of(3, 4), 0, 16, 128 + 16 * (rows - 1));
  closeSync(descriptor);
  const shard = await (
    await scanMatrix({ path })
  ).load({
    axis: 'rows',
    runs: [
      [0, 1],
      [rows - 1, rows],
    ],
  });
  expect(toRows(shard)).toEqual([
    [0, 0],
    [3, 4],
  ]);
});
