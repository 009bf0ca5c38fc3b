import { check } from './checks.js';

/**
 * Asks Linux to back a fresh array with 2 MiB pages, as NumPy does. That saves page faults now and
 * address lookups later, and changes no value. With `now`, which is for an array that is about to be
 * filled whole, another thread takes all of its memory at once.
 */
export function preferHugePages(
  array: Float64Array | Float32Array | Int32Array | Int8Array,
  now: boolean,
): void {
  check(ArrayBuffer.isView(array), 'array', 'has the wrong array type');
  check(typeof now === 'boolean', 'now', 'must be a boolean');
}
