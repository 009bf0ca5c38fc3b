// BART's pair of files: a .hdr with the shape as text, and a .cfl of column-major complex64.
import { existsSync } from 'node:fs';
import { reordered } from '../arrays/reorder.js';
import { product, type Stored, type StoredDense } from '../arrays/stored.js';
import { writeAtomically } from '../bytes/atomic.js';
import { head } from '../bytes/bytes.js';
import { fileBytes } from '../bytes/file.js';
import { binaryNumbers } from '../bytes/numbers.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import { decodeText } from '../text/encoding.js';
import { shapeText } from '../wording.js';

const BART_AXES = 16;

function pairOf(path: string): [data: string, header: string] {
  const stem = path.replace(/\.(cfl|hdr)$/, '');
  return [`${stem}.cfl`, `${stem}.hdr`];
}

/** Both files, if `path` names either of them, or their stem as BART's own commands do. */
export function cflPair(path: string): [data: string, header: string] | undefined {
  const pair = pairOf(path);
  return pair.includes(path) || (!existsSync(path) && existsSync(pair[0])) ? pair : undefined;
}

export async function cflArray(
  [name, header]: string[],
  signal?: AbortSignal,
): Promise<StoredDense> {
  const bytes = await fileBytes(name);
  const text = decodeText(await head(await fileBytes(header), 2 ** 16, signal));
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  const after = lines.slice(lines.indexOf('# Dimensions') + 1);
  const lengths = after.find((line) => !line.startsWith('#'))?.split(/\s+/);
  if (!lengths?.every((length) => /^\d+$/.test(length)))
    throw refusal(header, 'it is not a BART header: no line of dimensions is in it.');
  const shape = lengths.map(Number);
  while (shape.length > 1 && shape.at(-1) === 1) shape.pop();
  checkShape(header, shape);
  if (bytes.size !== 8 * product(shape)) {
    const declared = `${shapeText(shape)}, or ${8 * product(shape)} bytes`;
    throw refusal(name, `its header declares ${declared}, and it holds ${bytes.size}.`);
  }
  const numbers = binaryNumbers(bytes, 'float32');
  return { name, shape, complex: true, precision: 4, layout: 'column-major', numbers };
}

export async function writeCfl(path: string, array: Stored): Promise<void> {
  const [data, header] = pairOf(path);
  const { shape, complex } = array;
  if (shape.length > BART_AXES || product(shape) === 0)
    throw refusal(path, `BART cannot hold an array of shape ${shapeText(shape)}.`);
  const { numbers } = await reordered(array, 'column-major');
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const stride = complex ? 1 : 2;
    for await (const piece of numbers.pieces()) {
      const out = new Float32Array(stride * piece.length);
      for (let k = 0; k < piece.length; k++) {
        out[stride * k] = piece[k];
        if (Number.isFinite(out[stride * k]) !== Number.isFinite(piece[k]))
          throw refusal(path, `${piece[k]} is too large for the float32 that BART uses.`);
      }
      yield new Uint8Array(out.buffer);
    }
  }
  await writeAtomically(data, chunks());
  const lengths = Array.from({ length: BART_AXES }, (_, axis) => shape[axis] ?? 1);
  await writeAtomically(header, [`# Dimensions\n${lengths.join(' ')}\n`]);
}
