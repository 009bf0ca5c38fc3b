// Batches of complex row-major matrices, laid end to end.
import { check, checkCount, checkLength } from './checks.js';

const MOST_SIZE = 2 ** 24;

/** Each product is rows × columns, and sums `inner` terms. With `adjoint`, a holds inner × rows. */
export interface ProductShape {
  rows: number;
  inner: number;
  columns: number;
  adjoint: boolean;
}

/** out = a·b, or aᴴ·b, for each matrix of the batch. `out` is neither factor. */
export function complexProducts(
  { rows, inner, columns, adjoint }: ProductShape,
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
): void {
  for (const size of [rows, inner, columns]) checkCount('a size', size, MOST_SIZE);
  const count = out.length / (2 * rows * columns);
  check(Number.isInteger(count), 'out', 'has the wrong length');
  checkLength('a', a, 2 * count * rows * inner);
  checkLength('b', b, 2 * count * inner * columns);
  out.fill(0);
  for (let matrix = 0; matrix < count; matrix++) {
    for (let i = 0; i < rows; i++) {
      for (let k = 0; k < inner; k++) {
        const at = 2 * (matrix * rows * inner + (adjoint ? k * rows + i : i * inner + k));
        const [re, im] = [a[at], adjoint ? -a[at + 1] : a[at + 1]];
        const from = 2 * (matrix * inner + k) * columns;
        const to = 2 * (matrix * rows + i) * columns;
        for (let j = 0; j < 2 * columns; j += 2) {
          out[to + j] += re * b[from + j] - im * b[from + j + 1];
          out[to + j + 1] += re * b[from + j + 1] + im * b[from + j];
        }
      }
    }
  }
}

/** Gauss-Jordan elimination, which needs no pivoting on a definite matrix. */
function invert(size: number, m: Float64Array): boolean {
  const length = 2 * size;
  for (let k = 0; k < size; k++) {
    const pivotRow = k * length;
    const pivot = m[pivotRow + 2 * k];
    if (!(pivot > 0)) return false;
    m[pivotRow + 2 * k] = 1;
    m[pivotRow + 2 * k + 1] = 0;
    for (let j = 0; j < length; j++) m[pivotRow + j] /= pivot;
    for (let row = 0; row < m.length; row += length) {
      if (row === pivotRow) continue;
      const [re, im] = [m[row + 2 * k], m[row + 2 * k + 1]];
      m[row + 2 * k] = m[row + 2 * k + 1] = 0;
      for (let j = 0; j < length; j += 2) {
        m[row + j] -= re * m[pivotRow + j] - im * m[pivotRow + j + 1];
        m[row + j + 1] -= re * m[pivotRow + j + 1] + im * m[pivotRow + j];
      }
    }
  }
  return true;
}

/**
 * Replaces each Hermitian matrix M by (shift·I + factor·M)⁻¹. Where that sum is not positive
 * definite it leaves zeros, and it gives the number of those.
 */
export function invertShifted(
  size: number,
  shift: number,
  factor: number,
  matrices: Float64Array,
): number {
  checkCount('size', size, MOST_SIZE);
  const length = 2 * size * size;
  check(size > 0 && matrices.length % length === 0, 'matrices', 'has the wrong length');
  let failures = 0;
  for (let start = 0; start < matrices.length; start += length) {
    const m = matrices.subarray(start, start + length);
    for (let i = 0; i < length; i++) m[i] *= factor;
    for (let i = 0; i < length; i += 2 * size + 2) m[i] += shift;
    if (invert(size, m)) continue;
    m.fill(0);
    failures++;
  }
  return failures;
}
