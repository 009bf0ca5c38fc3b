import { extname } from 'node:path';
import { storedInMemory } from './arrays/whole.js';
import { writeAtomically } from './bytes/atomic.js';
import { encodeNpy } from './files/npy.js';
import { refusal } from './refusal.js';
import type { NdArray } from './source.js';

/** Writes an array, whole or not at all, in the format that the extension names. */
export async function writeArray(path: string, array: NdArray): Promise<void> {
  if (extname(path) !== '.npy') throw refusal(path, 'the name must end in .npy.');
  await writeAtomically(path, encodeNpy(storedInMemory(path, array)));
}
