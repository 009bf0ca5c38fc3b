import { kernels, type DenseLines, type Square } from '@proxfleet/kernels/internal';

export function rowsOf({ values, stride, size }: Square): DenseLines {
  return { count: size, length: size, values, offset: 0, stride };
}

/** out = G·v for a symmetric G, reading only the rows where v is nonzero. */
export function gramProduct(gram: Square, v: Float64Array, out: Float64Array): void {
  kernels.addLines(rowsOf(gram), v, out.fill(0));
}
