import { check, checkCount, checked, checkLength } from './checks.js';
import { checkSquare, type Square } from './square.js';

/** Solves the first `size` equations of L·x = x, where x starts at `values[at]`. */
function substitute(
  { values: L, stride }: Square,
  size: number,
  x: Float64Array,
  at: number,
): void {
  for (let j = 0; j < size; j++) {
    let rest = x[at + j];
    for (let k = 0; k < j; k++) rest -= L[j * stride + k] * x[at + k];
    x[at + j] = rest / L[j * stride + j];
  }
}

/**
 * Fills the rows from `from` on of the lower factor L of matrix + diag(shifts), taken at the rows and
 * columns `select`. The matrix must be semidefinite and the shifts positive: a pivot that rounding
 * would push below its shift is raised to it.
 */
export function choleskyExtend(
  factor: Square,
  from: number,
  matrix: Square,
  shifts: Float64Array,
  select: Int32Array,
): void {
  const { values: L, stride, size } = factor;
  checkSquare(factor);
  checkSquare(matrix);
  checkCount('from', from, size);
  checkLength('shifts', shifts, matrix.size);
  check(select.length >= size, 'select', 'is too short');
  for (let i = from; i < size; i++) {
    const row = i * stride;
    for (let j = 0; j <= i; j++) {
      L[row + j] = matrix.values[select[i] * matrix.stride + checked(select[j], matrix.size)];
    }
    substitute(factor, i, L, row);
    let pivot = L[row + i];
    for (let j = 0; j < i; j++) pivot -= L[row + j] ** 2;
    L[row + i] = Math.sqrt(shifts[select[i]] + Math.max(0, pivot));
  }
}

/** x ← (L·Lᵀ)⁻¹·x. */
export function choleskySolve(factor: Square, x: Float64Array): void {
  const { values: L, stride, size } = factor;
  checkSquare(factor);
  checkLength('x', x, size);
  substitute(factor, size, x, 0);
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= L[i * stride + i];
    for (let j = 0; j < i; j++) x[j] -= x[i] * L[i * stride + j];
  }
}

/** Makes the first size − 1 rows the factor without row and column `position`, by Givens rotations. */
export function choleskyRemove(factor: Square, position: number): void {
  const { values: L, stride, size } = factor;
  checkSquare(factor);
  checkCount('position', position, size - 1);
  const cosines = new Float64Array(size);
  const sines = new Float64Array(size);
  for (let i = position; i < size - 1; i++) {
    const [row, below] = [i * stride, (i + 1) * stride];
    L.copyWithin(row, below, below + position);
    let carry = L[below + position];
    for (let j = position; j < i; j++) {
      const next = L[below + j + 1];
      L[row + j] = cosines[j] * carry + sines[j] * next;
      carry = cosines[j] * next - sines[j] * carry;
    }
    L[row + i] = Math.hypot(carry, L[below + i + 1]);
    cosines[i] = carry / L[row + i];
    sines[i] = L[below + i + 1] / L[row + i];
  }
}
