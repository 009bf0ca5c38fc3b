// Recognises a file by its content. The extension only settles what the content leaves open.
import { extname } from 'node:path';
import { exactSize, head, inflated, type Bytes } from './bytes/bytes.js';
import { fileBytes } from './bytes/file.js';
import { cflArray, cflPair } from './files/cfl.js';
import { foreignCause } from './files/foreign.js';
import { isLibsvm } from './files/libsvm.js';
import { Listing } from './files/listing.js';
import { marketVariable } from './files/matrix-market.js';
import { NPY_MAGIC, npyArray, readNpyHeader } from './files/npy.js';
import { npzVariables } from './files/npz.js';
import { PNG_MAGIC, pngArray } from './files/png.js';
import { soleVariable, type Variable } from './files/variables.js';
import { listHdf5 } from './hdf5/tree.js';
import { listV5 } from './matlab/v5.js';
import { refusal } from './refusal.js';
import type { FileReference, ReadOptions } from './source.js';
import { narrowText } from './text/encoding.js';
import { quote } from './wording.js';

interface ArrayFile {
  format: 'npy' | 'npz' | 'matrix-market' | 'mat' | 'mat-7.3' | 'hdf5' | 'cfl' | 'png';
  variables: Variable[];
}

type Content = ArrayFile | { format: 'libsvm'; text: Bytes } | { format: 'table'; text: Bytes };

export type OpenFile = Content & {
  paths: string[];
  /** The index of the first column, in the format's own tool. */
  base: 0 | 1;
};

export interface OpenOptions extends ReadOptions {
  /** Whether NaN and infinity in a text are faults. */
  finite: boolean;
  /** Variables besides the reference's own that must be listed, however deep they lie. */
  wanted?: (string | undefined)[];
}

const HDF5_MAGIC = '\x89HDF\r\n\x1a\n';
/** HDF5 may start after a block of the user's, as it does in MATLAB's files. */
const HDF5_OFFSETS = [0, 512, 1024, 2048, 4096];

/** What an extension promises. A file that breaks the promise is damaged, and is not a table. */
const PROMISED = new Map([
  ['.npy', 'a .npy file'],
  ['.npz', 'a .npz file'],
  ['.mtx', 'a Matrix Market file, with %%MatrixMarket,'],
  ['.h5', 'an HDF5 file'],
  ['.hdf5', 'an HDF5 file'],
  ['.png', 'a PNG image'],
]);

async function openText(bytes: Bytes, { finite, signal }: OpenOptions): Promise<Content> {
  const { name } = bytes;
  const extension = extname(name.replace(/\.gz$/i, '')).toLowerCase();
  const text = await narrowText(bytes, signal);
  const start = (await head(text, 2 ** 16, signal)).toString('latin1');
  if (/^\s*%%? ?MatrixMarket/i.test(start))
    return { format: 'matrix-market', variables: [await marketVariable(text, finite, signal)] };
  const promised = PROMISED.get(extension);
  if (promised) throw refusal(name, `it does not start as ${promised} does.`);
  // MATLAB's save -ascii writes a table under the name .mat.
  const binary = start.includes('\0');
  if (extension === '.mat' && (binary || start.startsWith('MATLAB')))
    throw refusal(name, 'it is damaged, cut short, or older than MAT-file version 5.');
  if (binary) throw refusal(name, 'it is neither text nor in a known binary format.');
  return { format: isLibsvm(start, extension) ? 'libsvm' : 'table', text };
}

/** MAT-files and HDF5, which hold trees of variables. */
async function openTree(bytes: Bytes, start: string, { wanted, signal }: OpenOptions) {
  const listing = new Listing(bytes.name, wanted);
  const { variables } = listing;
  if (HDF5_OFFSETS.some((offset) => start.startsWith(HDF5_MAGIC, offset))) {
    if (!bytes.seekable) throw refusal(bytes.name, 'HDF5 cannot be read gzipped. Use gunzip.');
    await listHdf5(bytes.name, listing, signal);
    return { format: start.startsWith('MATLAB') ? 'mat-7.3' : 'hdf5', variables } as const;
  }
  const mark = start.slice(124, 128);
  if (mark !== '\0\x01IM' && mark !== '\x01\0MI') return undefined;
  const facts = { size: await exactSize(bytes, signal), bigEndian: mark.endsWith('MI') };
  await listV5(bytes, facts, listing, signal);
  return { format: 'mat', variables } as const;
}

async function recognise(path: string, options: OpenOptions): Promise<Content> {
  const { signal } = options;
  let bytes = await fileBytes(path);
  const startOf = async () => (await head(bytes, 8192, signal)).toString('latin1');
  let start = await startOf();
  if (start.startsWith('\x1f\x8b')) {
    bytes = inflated(bytes, 'gzip');
    start = await startOf();
  }
  if (start === '') throw refusal(path, 'the file is empty.');
  if (start.startsWith(NPY_MAGIC)) {
    const header = await readNpyHeader(bytes, signal);
    return { format: 'npy', variables: [soleVariable(npyArray(bytes, header), header.type)] };
  }
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06'))
    return { format: 'npz', variables: await npzVariables(bytes, signal) };
  if (start.startsWith(PNG_MAGIC))
    return { format: 'png', variables: [soleVariable(...(await pngArray(bytes, signal)))] };
  const tree = await openTree(bytes, start, options);
  const foreign = tree ? undefined : foreignCause(start);
  if (foreign) throw refusal(path, foreign);
  return tree ?? openText(bytes, options);
}

export async function openFile(
  { path, variable }: FileReference,
  options: OpenOptions,
): Promise<OpenFile> {
  const pair = cflPair(path);
  if (pair) {
    const variables = [soleVariable(await cflArray(pair, options.signal), 'complex64')];
    return { format: 'cfl', variables, paths: pair, base: 0 };
  }
  const content = await recognise(path, {
    ...options,
    wanted: [variable, ...(options.wanted ?? [])],
  });
  const fromZero = ['npy', 'npz', 'hdf5', 'png'].includes(content.format);
  return { ...content, paths: [path], base: fromZero ? 0 : 1 };
}

export function noVariables({ path, variable }: FileReference): Error {
  return refusal(path, `it is used whole here, so leave out ${quote(`:${variable}`)}.`);
}
