// NumPy's format, versions 1 to 3: a Python dictionary as text, then the raw numbers.
import { entryWidth, product, realType, type StoredDense } from '../arrays/stored.js';
import { head, slice, type Bytes } from '../bytes/bytes.js';
import type { Sequence } from '../bytes/cursor.js';
import { binaryNumbers, isNumberType, precisionOf, widthOf } from '../bytes/numbers.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import { quote } from '../wording.js';

export const NPY_MAGIC = '\x93NUMPY';
const HEADER_BYTES = 2 ** 20;

export interface NpyHeader {
  /** NumPy's name for the type, such as `complex64`. */
  type: string;
  shape: number[];
  fortran: boolean;
  bigEndian: boolean;
  /** Where the data starts. */
  offset: number;
}

const NUMERIC: Record<string, string | undefined> = {
  i: 'int',
  u: 'uint',
  f: 'float',
  c: 'complex',
};
const OTHER: Record<string, string | undefined> = {
  b: 'bool',
  O: 'pickled Python objects',
  S: 'text',
  U: 'text',
  M: 'dates',
  m: 'time spans',
};

export async function readNpyHeader(bytes: Bytes, signal?: AbortSignal): Promise<NpyHeader> {
  const start = await head(bytes, 12, signal);
  if (start.length < 12 || start.toString('latin1', 0, 6) !== NPY_MAGIC)
    throw refusal(bytes.name, 'it does not start as a .npy file does, or is cut short.');
  if (start[6] < 1 || start[6] > 3)
    throw refusal(bytes.name, `it is .npy version ${start[6]}, and versions 1 to 3 are read.`);
  const [at, length] = start[6] === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  if (length > HEADER_BYTES) throw refusal(bytes.name, `its header claims ${length} bytes.`);
  const text = (await head(slice(bytes, at, length), length, signal)).toString('latin1');
  const descr = /['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)(\w)(\d*)[^'"]{0,20}['"])/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const axes = /['"]shape['"]\s*:\s*\(([\dL,\s]{0,2000})\)/.exec(text);
  if (!descr || !order || !axes)
    throw refusal(bytes.name, `its .npy header is damaged: ${quote(text.trim())}.`);
  const [, endian, kind, size] = descr;
  const type = NUMERIC[kind] ? `${NUMERIC[kind]}${8 * Number(size)}` : OTHER[kind];
  const lengths = axes[1].split(',').filter((part) => part.trim() !== '');
  return {
    type: type ?? 'records with named fields',
    shape: lengths.map((part) => Number(part.replace('L', ''))),
    fortran: order[1] === 'True',
    bigEndian: endian === '>',
    offset: at + length,
  };
}

const PART_TYPES: Record<string, string | undefined> = {
  bool: 'uint8',
  complex64: 'float32',
  complex128: 'float64',
};

export function holdsNumbers({ type }: NpyHeader): boolean {
  return isNumberType(PART_TYPES[type] ?? type);
}

export function npyArray(bytes: Bytes, header: NpyHeader): StoredDense {
  const { name } = bytes;
  const { shape } = header;
  const type = PART_TYPES[header.type] ?? header.type;
  if (!isNumberType(type)) {
    const advice = 'Save a plain array, such as numpy.asarray(x, dtype=float).';
    throw refusal(name, `it holds ${header.type}, which cannot be read. ${advice}`);
  }
  checkShape(name, shape);
  const complex = header.type.startsWith('complex');
  const data = slice(
    bytes,
    header.offset,
    product(shape) * entryWidth({ complex }) * widthOf(type),
  );
  const rest = bytes.seekable ? bytes.size - header.offset : data.size;
  if (rest > data.size)
    throw refusal(name, `${data.size} bytes of data are declared, and it holds ${rest}.`);
  const numbers = binaryNumbers(data, type, header.bigEndian);
  const layout = header.fortran ? 'column-major' : 'row-major';
  return { name, shape, complex, precision: precisionOf(type), layout, numbers };
}

export function npyHeaderBytes(descr: string, shape: readonly number[], fortran = false): Buffer {
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const order = fortran ? 'True' : 'False';
  const text = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${axes}), }`;
  // The data starts at a multiple of 64 bytes.
  const length = 64 * Math.ceil((text.length + 11) / 64) - 10;
  const bytes = Buffer.from(`${NPY_MAGIC}\x01\0\0\0${text.padEnd(length - 1)}\n`, 'latin1');
  bytes.writeUInt16LE(length, 8);
  return bytes;
}

type ArrayType = Float32ArrayConstructor | Float64ArrayConstructor | Int32ArrayConstructor;

export async function* rawBytes(numbers: Sequence, type: ArrayType): AsyncGenerator<Uint8Array> {
  for await (const piece of numbers.pieces()) {
    const typed = piece.constructor === type ? piece : new type(piece);
    yield new Uint8Array(typed.buffer, typed.byteOffset, typed.byteLength);
  }
}

export async function* encodeNpy(array: StoredDense): AsyncGenerator<Uint8Array> {
  const descr = array.complex ? `<c${2 * array.precision}` : `<f${array.precision}`;
  yield npyHeaderBytes(
    descr,
    array.shape,
    array.layout === 'column-major' && array.shape.length > 1,
  );
  yield* rawBytes(array.numbers, realType(array));
}
