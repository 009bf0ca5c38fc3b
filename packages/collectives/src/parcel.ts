// Node clones a typed array's offset and length modulo 4 GiB, and says nothing. Its buffer arrives
// whole, so a parcel lists the arrays that reach that far, and the receiver makes them anew.
const CLONED_BYTES = 2 ** 32;

type Holder = Record<string, unknown>;
type ViewType = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => unknown;

interface LongView {
  holder: Holder;
  key: string;
  byteOffset: number;
  length: number;
}

/** A value on its way to another thread. */
export interface Parcel<T> {
  value: T;
  long: LongView[];
}

export function wrap<T>(value: T): Parcel<T> {
  const parcel = { value, long: [] as LongView[] };
  // A set's loop also visits what is added to it, once each.
  const holders = new Set<Holder>([parcel]);
  for (const holder of holders) {
    for (const key of holder === parcel ? ['value'] : Object.keys(holder)) {
      const part = holder[key];
      if (typeof part !== 'object' || part === null) continue;
      if (!ArrayBuffer.isView(part)) holders.add(part as Holder);
      else if (part.byteOffset + part.byteLength >= CLONED_BYTES) {
        const { byteOffset, length } = part as Float64Array;
        parcel.long.push({ holder, key, byteOffset, length });
      }
    }
  }
  return parcel;
}

export function unwrap<T>(parcel: Parcel<T>): T {
  for (const { holder, key, byteOffset, length } of parcel.long) {
    const cut = holder[key] as Float64Array;
    holder[key] = new (cut.constructor as ViewType)(cut.buffer, byteOffset, length);
  }
  return parcel.value;
}
