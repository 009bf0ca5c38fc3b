// Recognises a file by its content. The extension only settles what the content leaves open.
import { extname } from 'node:path';
import { fileBytes, head, inflated, type Bytes } from './bytes/bytes.js';
import { marketVariable } from './files/matrix-market.js';
import { NPY_MAGIC, npyArray, readNpyHeader } from './files/npy.js';
import { npzVariables } from './files/npz.js';
import { soleVariable, type Variable } from './files/variables.js';
import { refusal } from './refusal.js';
import type { FileReference, ReadOptions } from './source.js';
import { narrowText } from './text/encoding.js';
import { quote } from './wording.js';

export type ArrayFormat = 'npy' | 'npz' | 'matrix-market';

interface ArrayFile {
  format: ArrayFormat;
  variables: Variable[];
  /** The index of the first column, in the format's own tool. */
  base: 0 | 1;
}

interface TextFile {
  format: 'libsvm' | 'table';
  text: Bytes;
}

export type OpenFile = (ArrayFile | TextFile) & { paths: string[] };

export interface OpenOptions extends ReadOptions {
  /** Whether NaN and infinity in a text are faults. */
  finite: boolean;
}

/** What users bring that cannot be read, by its first bytes. */
const FOREIGN: [RegExp, string][] = [
  [/^BZh\d1AY/, 'it is packed with bzip2. Unpack it with bunzip2, or pack it with gzip.'],
  [/^\xfd7zXZ/, 'it is packed with xz. Unpack it with unxz, or pack it with gzip.'],
  [/^\(\xb5\/\xfd/, 'it is packed with Zstandard. Unpack it with unzstd, or pack it with gzip.'],
  [/^.{257}ustar/s, 'it is a tar archive. Unpack it, and name a file inside.'],
  [/^\xd0\xcf.\xe0/s, 'it is an Excel workbook. Save the sheet as CSV.'],
  [/^(PAR1|ARROW1)[^ -~]/, 'it is a Parquet or Arrow file. Save the table as CSV.'],
  [/^(RD[AX]\d\n|X\n\0)/, "it is in R's own format. Save the table with write.csv."],
  [/^\x80[^ -~]\x95/, 'it is a Python pickle. Save the array with numpy.save.'],
  [/^\xff\xd8\xff/, 'it is a JPEG image. Save it as PNG.'],
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer. Fetch the data with git lfs pull.'],
  [/^\s*<(!doctype|html|\?xml)/i, 'it is a web page or XML, not data. Was a download refused?'],
  [/^# Created by Octave/, "it is in Octave's text format. Save it with save -v7."],
];

/** What an extension promises. A file that breaks the promise is damaged, and is not a table. */
const PROMISED: Record<string, string | undefined> = {
  '.npy': 'a .npy file',
  '.npz': 'a .npz file',
  '.mtx': 'a Matrix Market file, with %%MatrixMarket,',
};

function isLibsvm(start: string, extension: string): boolean {
  const lines = start.split(/[\r\n]+/).map((line) => line.replace(/#.*/, '').trim());
  const content = lines.filter((line) => line !== '').slice(0, 1000);
  const first = content.find((line) => !/^[-+.\deE]+$/.test(line));
  if (first === undefined) return /^\.(libsvm|svm|svmlight)$/.test(extension);
  return (
    (/^([-+.,\w]+[ \t]+)?(qid|-?\d+):[^\s:,;]+([ \t]+\S+:\S*)*([ \t]+\d*)?$/.test(
      first.slice(0, 200).replace(/(?<=:\S+\s.*)\s\S*$/, ''),
    ) &&
      !/^\.[ct]sv$/.test(extension)) ||
    /^\.(libsvm|svm|svmlight)$/.test(extension)
  );
}

async function openText(bytes: Bytes, extension: string, options: OpenOptions) {
  const text = await narrowText(bytes, options.signal);
  const start = (await head(text, 2 ** 16, options.signal)).toString('latin1');
  if (/^\s*%%? ?MatrixMarket/i.test(start)) {
    const variables = [await marketVariable(text, options.finite, options.signal)];
    return { format: 'matrix-market', variables, base: 1 } satisfies ArrayFile;
  }
  if (PROMISED[extension])
    throw refusal(bytes.name, `it does not start as ${PROMISED[extension]} does.`);
  if (start.includes('\0'))
    throw refusal(bytes.name, 'it is neither text nor in a known binary format.');
  return { format: isLibsvm(start, extension) ? 'libsvm' : 'table', text } satisfies TextFile;
}

async function recognise(path: string, options: OpenOptions): Promise<ArrayFile | TextFile> {
  const { signal } = options;
  let bytes = await fileBytes(path);
  const startOf = async () => (await head(bytes, 1024, signal)).toString('latin1');
  let start = await startOf();
  if (start.startsWith('\x1f\x8b')) {
    bytes = inflated(bytes, 'gzip');
    start = await startOf();
  }
  if (start === '') throw refusal(path, 'the file is empty.');
  if (start.startsWith(NPY_MAGIC)) {
    const header = await readNpyHeader(bytes, signal);
    return {
      format: 'npy',
      variables: [soleVariable(npyArray(bytes, header), header.type)],
      base: 0,
    };
  }
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06'))
    return { format: 'npz', variables: await npzVariables(bytes, signal), base: 0 };
  const foreign = FOREIGN.find(([pattern]) => pattern.test(start));
  if (foreign) throw refusal(path, foreign[1]);
  return openText(bytes, extname(path.replace(/\.gz$/i, '')).toLowerCase(), options);
}

export async function openFile(path: string, options: OpenOptions): Promise<OpenFile> {
  return { ...(await recognise(path, options)), paths: [path] };
}

export function noVariables({ path, variable }: FileReference): Error {
  return refusal(path, `it is used whole here, so leave out ${quote(`:${variable}`)}.`);
}
