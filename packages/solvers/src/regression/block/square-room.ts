import type { Square } from '@proxfleet/kernels/internal';

export function emptySquare(): Square {
  return { values: new Float64Array(0), stride: 0, size: 0 };
}

/** A copy of `square` with room for `size` rows or more up to `most`. */
export function roomier(
  square: Square,
  { size, most }: { size: number; most: number },
  allocate: (length: number) => Float64Array,
): Square {
  const { values: old, stride: oldStride } = square;
  const rows = Math.min(most, Math.max(2 * size, 512));
  // An odd count of cache lines between rows keeps a column from landing in one cache set.
  const stride = 8 * (Math.ceil(rows / 8) | 1);
  const values = allocate(rows * stride);
  for (let i = 0; i < square.size; i++)
    values.set(old.subarray(i * oldStride, i * oldStride + square.size), i * stride);
  return { values, stride, size: square.size };
}

export function fits({ values, stride }: Square, size: number): boolean {
  return size <= stride && size * stride <= values.length;
}
