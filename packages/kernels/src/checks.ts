// The twins refuse what the native binding refuses, and with the same error class.

export function check(holds: boolean, name: string, why: string): void {
  if (!holds) throw new RangeError(`${name} ${why}`);
}

export function checkLength(
  name: string,
  array: ArrayLike<number> | undefined,
  length: number,
): void {
  check(array === undefined || array.length === length, name, 'has the wrong length');
}

export function checkCount(name: string, value: number, most = 2 ** 32 - 1): void {
  check(Number.isInteger(value) && value >= 0 && value <= most, name, 'is out of range');
}

export function checked(index: number, bound: number): number {
  if (!(index >= 0 && index < bound)) throw new RangeError('an index is out of range');
  return index;
}
