import { it } from 'vitest';
import { dataFile } from '../../../test/support/requirements.js';
import { expectRecorded, python } from './files.fixture.js';

it('gives the values of SciPy, scikit-learn, h5py, pandas and Pillow for every public file', async (context) => {
  const script = `
def walk(name, value):
    if sp.issparse(value) or value.dtype.kind in 'biufc':
        if 0 not in value.shape: expect(name, value)
    elif value.dtype.kind in 'OV' and type(value) is np.ndarray:
        for k, item in enumerate(value.ravel('F')[:3]):
            if value.dtype.names:
                for field in value.dtype.names: walk(f'{name}({k + 1}).{field}', item[field])
            elif item is not None: walk(f'{name}{{{k + 1}}}', item)
def pairs(data): return data['real'] + 1j * data['imag'] if data.dtype.names else data
for path in sorted(glob.glob(${JSON.stringify(dataFile(context, ''))} + '*/*')):
    kind, before = path.split('/')[-2], len(recorded)
    if kind == 'libsvm':
        features, labels = sklearn.datasets.load_svmlight_file(path)
        expect(path + ':labels', labels)
        expect(path, features)
    elif kind == 'csv':
        table = pandas.read_csv(path, sep=';' if 'wine' in path else '\\t' if '.tab' in path else ',', float_precision='round_trip', true_values=['T'], false_values=['F'])
        expect(path, table.select_dtypes(exclude=object).astype(float))
    elif kind == 'mtx': expect(path, scipy.io.mmread(path))
    elif kind == 'image': expect(path, PIL.Image.open(path))
    elif kind == 'cfl':
        shape = [int(it) for it in open(path[:-3] + 'hdr').readlines()[1].split()]
        while shape[-1] == 1: shape.pop()
        expect(path, np.fromfile(path[:-3] + 'cfl', 'c8').reshape(shape, order='F'))
    elif path.endswith('.npy'): expect(path, np.load(path))
    elif path.endswith('.npz'): expect(path, sp.load_npz(path) if 'csc' in path else np.load(path)['sigmoid'])
    elif h5py.is_hdf5(path):
        for key, node in h5py.File(path).items():
            if 'MATLAB_sparse' in node.attrs:
                shape = int(node.attrs['MATLAB_sparse']), len(node['jc']) - 1
                value = sp.csc_matrix((pairs(node['data'][()]), node['ir'], node['jc']), shape) if 'ir' in node else np.zeros(shape)
            else: value = np.zeros(node[()]) if 'MATLAB_empty' in node.attrs else node[()].T
            if node.attrs['MATLAB_class'] != b'char': expect(f'{path}:{key}', value)
    else:
        for key, value in scipy.io.loadmat(path).items():
            if key[0] != '_': walk(f'{path}:{key}', value)
    assert len(recorded) > before, path`;
  await expectRecorded(python(context, script, 'glob, h5py, pandas, sklearn.datasets, PIL.Image'));
});
