import { ProxfleetError } from './error.js';

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

type Unshared<T> = T extends Float64Array
  ? Float64Array
  : T extends Float32Array
    ? Float32Array
    : T extends Int32Array
      ? Int32Array
      : T extends Uint32Array
        ? Uint32Array
        : Uint8Array;

/** A zeroed array that threads can share. Its pages take memory only once they are written. */
export function sharedArray<T>(type: ArrayType<T>, length: number): Unshared<T> {
  const bytes = length * type.BYTES_PER_ELEMENT;
  try {
    return new type(new SharedArrayBuffer(bytes)) as Unshared<T>;
  } catch (cause) {
    const message = `Cannot allocate an array of ${length} entries (${formatBytes(bytes)}).`;
    throw new ProxfleetError('environment', message, { cause });
  }
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}
