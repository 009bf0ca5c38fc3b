import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, it } from 'vitest';
import { at, expectRecorded, expectRefusal, file, python, toRows } from '../files.fixture.js';
import { readArray, scanMatrix } from '../internal.js';

it('reads what h5py writes, plainly and as MATLAB does', async (context) => {
  const recorded = python(
    context,
    `cube = np.arange(24).reshape(2, 3, 4) - 5
with h5py.File('other.h5', 'w') as f: f['x'] = [1., 2.]
np.array([1., 2.]).tofile('raw.bin')
with h5py.File('plain.h5', 'w') as f:
    for key, value in dict(big=cube.astype('>f4'), z=(cube * 1j).astype('>c16'), flags=cube > 0).items():
        f['g/' + key] = value; expect('plain.h5:/g/' + key, value)
    large = np.arange(1200 * 1000.).reshape(1200, 1000)
    f.create_dataset('large', data=large, chunks=(70, 300), compression='gzip', compression_opts=1, shuffle=True)
    expect('plain.h5:large', large)
    f['long'] = large.reshape(1, -1); expect('plain.h5:long', large.reshape(1, -1))
    f['one'] = np.float16(2.5); expect('plain.h5:one', 2.5)
    matrix = sp.random(5, 4, 0.5, 'csr', random_state=1)
    for key in ['data', 'indices', 'indptr']: f['X/' + key] = getattr(matrix, key)
    f['X'].attrs.update({'encoding-type': 'csr_matrix', 'shape': matrix.shape}); expect('plain.h5:X', matrix)
    f['g/loop'] = f['g']
    f['g/again'] = h5py.SoftLink('/g')
    f['link'] = h5py.ExternalLink('other.h5', '/x')
    f.create_dataset('outside', (2,), 'f8', external=[(os.path.abspath('raw.bin'), 0, 16)])
    f.create_dataset('lzf', data=np.zeros(1000), compression='lzf')
with h5py.File('nested.mat', 'w', userblock_size=512) as f:
    def put(name, value, kind='double'):
        f[name] = np.asarray(value).T; f[name].attrs['MATLAB_class'] = np.bytes_(kind); return f[name].ref
    refs = np.array([put(f'#refs#/{k}', cube * k) for k in range(6)], h5py.ref_dtype)
    put('s/grid', refs.reshape(2, 3), 'cell'); put('s/plain', cube)
    f['people/x'] = refs[:2].reshape(2, 1)
    for name in ['s', 'people']: f[name].attrs['MATLAB_class'] = np.bytes_('struct')
    expect('nested.mat:s.grid{2,1}', cube * 3); expect('nested.mat:s.plain', cube); expect('nested.mat:people(2).x', cube)`,
    'h5py, os',
  );
  await expectRecorded(recorded);
  const path = relative('.', at('plain.h5').path);
  const source = await scanMatrix({ path, variable: 'large' });
  const [first, last] = toRows(
    await source.load({
      axis: 'rows',
      runs: [
        [1, 2],
        [1199, 1200],
      ],
    }),
  );
  expect([first[0], last[999]]).toEqual([1000, 1_199_999]);
  // A worker may read only under its data root, so no file may lead to another.
  await expectRefusal(readArray(at('plain.h5:link')), /type link/);
  await expectRefusal(readArray(at('plain.h5:outside')), /cannot read it/);
  await expectRefusal(readArray(at('plain.h5:lzf')), /lzf/);
  const cut = readFileSync(at('other.h5').path).subarray(0, 1000);
  await expectRefusal(readArray(file('cut.h5', cut)), /truncated file: eof = 1000.*stored_eof/);
});
