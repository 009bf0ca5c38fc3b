import { refusal } from '../refusal.js';
import type { Bytes } from './bytes.js';
import { Cursor, scaled, type Piece, type ReadRuns, type Sequence } from './cursor.js';

function halfToNumber(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** 64-bit integers, from their halves: BigInt is many times slower. */
function joinHalves(halves: Int32Array | Uint32Array): Float64Array {
  const values = new Float64Array(halves.length / 2);
  for (let k = 0; k < values.length; k++)
    values[k] = (halves[2 * k] >>> 0) + halves[2 * k + 1] * 2 ** 32;
  return values;
}

type Decoder = (buffer: ArrayBufferLike, offset: number, count: number) => Piece;

/** Each type's width in bytes, and how to view little-endian bytes as it. */
const TYPES = {
  int8: [1, (b, at, n) => new Int8Array(b, at, n)],
  uint8: [1, (b, at, n) => new Uint8Array(b, at, n)],
  int16: [2, (b, at, n) => new Int16Array(b, at, n)],
  uint16: [2, (b, at, n) => new Uint16Array(b, at, n)],
  int32: [4, (b, at, n) => new Int32Array(b, at, n)],
  uint32: [4, (b, at, n) => new Uint32Array(b, at, n)],
  int64: [8, (b, at, n) => joinHalves(new Int32Array(b, at, 2 * n))],
  uint64: [8, (b, at, n) => joinHalves(new Uint32Array(b, at, 2 * n))],
  float16: [2, (b, at, n) => Float32Array.from(new Uint16Array(b, at, n), halfToNumber)],
  float32: [4, (b, at, n) => new Float32Array(b, at, n)],
  float64: [8, (b, at, n) => new Float64Array(b, at, n)],
} satisfies Record<string, [number, Decoder]>;

export type NumberType = keyof typeof TYPES;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(TYPES, name);
}

export function widthOf(type: NumberType): number {
  return TYPES[type][0];
}

/** Bytes of the narrowest float that holds every value of a type. */
export function precisionOf(type: NumberType): 4 | 8 {
  return widthOf(type) <= 2 || type === 'float32' ? 4 : 8;
}

/** The numbers that `bytes` holds end to end. */
export function binaryNumbers(bytes: Bytes, type: NumberType, bigEndian = false): Sequence {
  const [width, decode] = TYPES[type];
  if (bytes.size % width !== 0)
    throw refusal(bytes.name, `${bytes.size} bytes are not a whole number of ${type} values.`);
  const swap = bigEndian && ({ 1: false, 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const)[width];

  async function* pieces(signal?: AbortSignal, start = 0): AsyncGenerator<Piece> {
    let scratch = Buffer.alloc(0);
    let rest = Buffer.alloc(0);
    for await (let piece of bytes.pieces(signal, start * width)) {
      if (swap || rest.length > 0 || piece.byteOffset % width !== 0) {
        const length = rest.length + piece.length;
        if (scratch.length < length) scratch = Buffer.allocUnsafeSlow(length + width);
        scratch.set(rest);
        scratch.set(piece, rest.length);
        piece = scratch.subarray(0, length);
      }
      const count = Math.floor(piece.length / width);
      rest = Buffer.from(piece.subarray(count * width));
      if (swap) scratch.subarray(0, count * width)[swap]();
      yield decode(piece.buffer, piece.byteOffset, count);
    }
  }
  const { name, seekable, readRuns } = bytes;
  if (!readRuns || swap || (type !== 'float32' && type !== 'float64'))
    return { name, seekable, pieces };
  const readFloats: ReadRuns = (runs, out, signal) => readRuns(scaled(runs, width), out, signal);
  return { name, seekable, pieces, floats: { precision: width, readRuns: readFloats } };
}

export function numbersInMemory(name: string, values: Piece): Sequence {
  function* pieces(_?: AbortSignal, start = 0): Generator<Piece> {
    for (let at = start; at < values.length; at += 2 ** 17) yield values.subarray(at, at + 2 ** 17);
  }
  return { name, seekable: true, pieces };
}

/** Complex numbers whose real and imaginary parts are stored apart. */
export function interleaved(real: Sequence, imaginary: Sequence): Sequence {
  async function* pieces(signal?: AbortSignal): AsyncGenerator<Piece> {
    const other = new Cursor(imaginary, signal);
    try {
      for await (const first of real.pieces(signal)) {
        const second = await other.fill(new Float64Array(first.length));
        const both = new Float64Array(2 * first.length);
        for (let k = 0; k < first.length; k++) {
          both[2 * k] = first[k];
          both[2 * k + 1] = second[k];
        }
        yield both;
      }
      await other.finish();
    } finally {
      await other.close();
    }
  }
  return { name: real.name, seekable: false, pieces };
}
