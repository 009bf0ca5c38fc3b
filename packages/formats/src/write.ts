import { realpath } from 'node:fs/promises';
import { extname } from 'node:path';
import { densified } from './arrays/reorder.js';
import { isStoredSparse, type Stored } from './arrays/stored.js';
import { storedInMemory } from './arrays/whole.js';
import { writeAtomically, type Chunks } from './bytes/atomic.js';
import { writeCfl } from './files/cfl.js';
import { encodeNpy } from './files/npy.js';
import { encodeNpz } from './files/npz-write.js';
import { encodePng } from './files/png-write.js';
import { encodeCsv, encodeMarket } from './files/text-write.js';
import { openFile } from './open.js';
import { arrayIn } from './read.js';
import { refusal } from './refusal.js';
import type { FileReference, NdArray } from './source.js';
import { shapeText } from './wording.js';

type Writer = (path: string, array: Stored) => Promise<void>;

function encoded(encode: (array: Stored, path: string) => Chunks): Writer {
  return (path, array) => writeAtomically(path, encode(array, path));
}

const WRITERS = new Map<string, Writer>([
  ['.npy', async (path, array) => writeAtomically(path, encodeNpy(await densified(array)))],
  ['.npz', encoded(encodeNpz)],
  ['.mtx', encoded(encodeMarket)],
  ['.csv', encoded(encodeCsv)],
  ['.cfl', writeCfl],
  ['.png', encoded(encodePng)],
]);

function writerFor(path: string): Writer {
  const writer = WRITERS.get(extname(path).toLowerCase());
  if (writer) return writer;
  throw refusal(path, `the name must end in one of ${[...WRITERS.keys()].join(', ')}.`);
}

/** Writes an array, whole or not at all, in the format that the extension names. */
export async function writeArray(path: string, array: NdArray): Promise<void> {
  await writerFor(path)(path, storedInMemory(path, array));
}

/**
 * Rewrites an array in the format that the extension of `to` names, with the same shape and axis
 * order. Sparse data stays sparse in .npz and .mtx. Gives lines for the user on what was done.
 */
export async function convertFile(from: FileReference, to: string): Promise<string[]> {
  const write = writerFor(to);
  const [source, target] = await Promise.all(
    [from.path, to].map((it) => realpath(it).catch(() => undefined)),
  );
  if (source && source === target)
    throw refusal(to, 'it is the file being read. Choose another name.');
  const options = { finite: false };
  const file = await openFile(from, options);
  const array = await arrayIn(file, from, options);
  await write(to, array);
  const form = isStoredSparse(array) && /\.(npz|mtx)$/i.test(to) ? 'sparse' : 'dense';
  const kind = `${form}${array.complex ? ', complex' : ''}`;
  const halved = file.format === 'libsvm' && from.variable === undefined;
  return [
    ...(array.notes ?? []),
    ...(halved ? [`The labels are left out; they are ${from.path}:labels.`] : []),
    `Wrote ${to}: ${shapeText(array.shape)}, ${kind}.`,
  ];
}
