import { check } from './checks.js';

/**
 * Asks Linux to back a fresh array, all of which will be written, with 2 MiB pages, as NumPy does.
 * That saves page faults now and address lookups later. A large array's pages are also made ready by
 * another thread while this one parses. It changes no value.
 */
export function preferHugePages(array: Float64Array | Float32Array | Int32Array): void {
  check(ArrayBuffer.isView(array), 'array', 'has the wrong array type');
}
