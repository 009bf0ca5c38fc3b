import type { Metadata } from 'h5wasm';
import { product, type StoredDense } from '../arrays/stored.js';
import { binaryNumbers, isNumberType, precisionOf, type NumberType } from '../bytes/numbers.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import type { Hdf5Session } from './session.js';

export const TYPE_CLASS = { integer: 0, float: 1, text: 3, compound: 6, reference: 7, enum: 8 };

/** Bytes read at once: as a rule, and at most when that saves unpacking a chunk again. */
const SLAB = { usual: 2 ** 22, most: 2 ** 28 };

function scalarType({ type, size, signed, enum_type }: Metadata): NumberType | undefined {
  const kind = enum_type?.type ?? type;
  const integer = signed || enum_type ? 'int' : 'uint';
  const name = `${kind === TYPE_CLASS.float ? 'float' : integer}${8 * size}`;
  return (kind === TYPE_CLASS.float || kind === TYPE_CLASS.integer) && isNumberType(name)
    ? name
    : undefined;
}

/** Nothing unless the dataset holds numbers. h5py and MATLAB store a complex one as a pair. */
export function numberType(metadata: Metadata): { type: NumberType; complex: boolean } | undefined {
  const members = metadata.compound_type?.members;
  const type = scalarType(members?.[0] ?? metadata);
  if (!type || !metadata.shape || metadata.virtual_sources) return undefined;
  if (!members) return { type, complex: false };
  const paired = /^(r,i|re,im|real,imag)$/i.test(members.map(({ name }) => name).join());
  const packed =
    paired && members[1].offset === members[0].size && metadata.size === 2 * members[0].size;
  return packed && scalarType(members[1]) === type ? { type, complex: true } : undefined;
}

/** The position of the element `index` along each axis. */
export function coordinates(shape: number[], index: number): number[] {
  return shape.map((length, axis) => Math.floor(index / product(shape.slice(axis + 1))) % length);
}

/** The box that holds the elements from `index` on: whole lines of some axis, in whole chunks. */
function slab({ shape, chunks, size }: Metadata, index: number): [number[], number[]] {
  if (!shape?.length) return [[], []];
  const lineBytes = (axis: number) => product(shape.slice(axis + 1)) * size;
  const axis = shape.findIndex(
    (_, k) => lineBytes(k) <= (chunks && chunks[k] > 1 ? SLAB.most : SLAB.usual),
  );
  const chunk = Math.min(chunks?.[axis] || 1, Math.floor(SLAB.most / lineBytes(axis)));
  const step = chunk * Math.ceil(SLAB.usual / (chunk * lineBytes(axis)));
  const offset = coordinates(shape, index).fill(0, axis + 1);
  const end = Math.min(shape[axis], step * (Math.floor(offset[axis] / step) + 1));
  return [offset, shape.with(axis, end - offset[axis]).fill(1, 0, axis)];
}

/** A dataset of numbers, with HDF5's own shape. `name` is how messages call it. */
export function hdf5Array(
  session: Hdf5Session,
  { path, name }: { path: string; name: string },
  metadata: Metadata | undefined,
): StoredDense {
  const found = metadata && numberType(metadata);
  if (!metadata?.shape || !found) throw refusal(name, 'it is not an array of numbers.');
  const { shape } = metadata;
  checkShape(name, shape.filter((length) => length !== 1).length > 1 ? shape : []);
  const size = product(shape) * metadata.size;

  const pieces = async function* (signal?: AbortSignal, start = 0): AsyncGenerator<Uint8Array> {
    while (start < size) {
      const [offset, count] = slab(metadata, Math.floor(start / metadata.size));
      const first = offset.reduce((index, it, axis) => index * shape[axis] + it, 0) * metadata.size;
      const length = product(count) * metadata.size;
      const bytes = await session.call(signal, 'read', path, offset, count, length);
      for (let at = start - first; at < length; at += SLAB.usual)
        yield bytes.subarray(at, at + SLAB.usual);
      start = first + length;
    }
  };
  const { type, complex } = found;
  const numbers = binaryNumbers({ name, size, seekable: true, pieces }, type);
  return { name, shape, complex, precision: precisionOf(type), layout: 'row-major', numbers };
}
