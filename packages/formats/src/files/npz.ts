// A ZIP archive of .npy files, from NumPy's savez or SciPy's save_npz.
import { compressedMatrix, coordinateMatrix } from '../arrays/indexed.js';
import { product, type Stored, type StoredDense } from '../arrays/stored.js';
import { loadVector } from '../arrays/whole.js';
import { head, type Bytes } from '../bytes/bytes.js';
import { zipMembers } from '../bytes/unzip.js';
import { refusal } from '../refusal.js';
import { listed, quote } from '../wording.js';
import { holdsNumbers, npyArray, readNpyHeader, type NpyHeader } from './npy.js';
import { soleVariable, type Variable } from './variables.js';

type Members = Map<string, { bytes: Bytes; header: NpyHeader }>;

async function scipyMatrix(
  name: string,
  members: Members,
  signal?: AbortSignal,
): Promise<Variable> {
  const member = (key: string) => {
    const found = members.get(key);
    if (!found) throw refusal(name, `the sparse matrix lacks its ${quote(key)} array.`);
    return found;
  };
  const part = (key: string, length?: number): StoredDense => {
    const array = npyArray(member(key).bytes, member(key).header);
    const found = product(array.shape);
    if (length !== undefined && (found !== length || array.complex))
      throw refusal(array.name, `${length} whole numbers are needed, and it holds ${found}.`);
    return array;
  };
  const { bytes, header } = member('format');
  const written = (await head(bytes, header.offset + 64, signal)).subarray(header.offset);
  const layout = written.toString('latin1').replaceAll('\0', '');
  if (layout !== 'csr' && layout !== 'csc' && layout !== 'coo') {
    const advice = 'Save matrix.tocsc() instead.';
    throw refusal(name, `SciPy's ${quote(layout)} layout is not read. ${advice}`);
  }
  const shape = [...(await loadVector(part('shape', 2), signal)).values];
  const { complex, precision, numbers: values, shape: stored } = part('data');
  const entries = product(stored);
  const description = { name, shape, complex, precision, entries };
  let matrix: Stored;
  if (layout === 'coo') {
    const [rows, columns] = [part('row', entries).numbers, part('col', entries).numbers];
    matrix = coordinateMatrix({ ...description, layout: 'csc' }, { rows, columns, values });
  } else {
    const pointers = part('indptr', shape[layout === 'csr' ? 0 : 1] + 1).numbers;
    const parts = { pointers, indices: part('indices', entries).numbers, values };
    matrix = await compressedMatrix({ ...description, layout }, parts, signal);
  }
  return soleVariable(matrix, member('data').header.type);
}

export async function npzVariables(archive: Bytes, signal?: AbortSignal): Promise<Variable[]> {
  const all = await zipMembers(archive, signal);
  const members: Members = new Map();
  for (const member of all.filter(({ name }) => name.endsWith('.npy'))) {
    const bytes = await member.open();
    members.set(member.name.slice(0, -4), { bytes, header: await readNpyHeader(bytes, signal) });
  }
  if (members.size === 0 && all.length > 0) {
    const names = all.map(({ name }) => name);
    throw refusal(
      archive.name,
      names.some((name) => name.startsWith('xl/') || name === 'content.xml')
        ? 'it is a spreadsheet workbook. Save the sheet as CSV.'
        : `it is a ZIP archive with no .npy file. Unpack it: it holds ${listed(names.map(quote), 5)}.`,
    );
  }
  if (members.get('format')?.header.type === 'text' && members.has('shape'))
    return [await scipyMatrix(archive.name, members, signal)];
  return [...members].map(([name, { bytes, header }]) => ({
    name,
    shape: header.shape,
    type: header.type,
    sparse: false,
    complex: header.type.startsWith('complex'),
    open: holdsNumbers(header) ? () => Promise.resolve(npyArray(bytes, header)) : undefined,
  }));
}
