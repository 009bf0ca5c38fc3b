import { kernels } from './backend.js';

/** One huge page. */
const LARGE_BYTES = 1 << 21;

/** Marks a fresh array for huge pages: faulting small ones in costs more than a pass over it. */
export function onHugePages<T extends Parameters<typeof kernels.preferHugePages>[0]>(array: T): T {
  if (array.byteLength >= LARGE_BYTES) kernels.preferHugePages(array, false);
  return array;
}
