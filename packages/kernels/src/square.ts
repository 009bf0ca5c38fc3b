import { check, checkCount } from './checks.js';

/** The leading `size` rows and columns of a matrix stored by rows, `stride` numbers apart. */
export interface Square {
  values: Float64Array;
  stride: number;
  size: number;
}

export function checkSquare({ values, stride, size }: Square): void {
  checkCount('size', size);
  checkCount('stride', stride);
  check(stride >= size && size * stride <= values.length, 'values', 'is too short');
}
