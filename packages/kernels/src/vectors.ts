import { checkLength } from './checks.js';

export function dot(x: Float64Array, y: Float64Array): number {
  checkLength('y', y, x.length);
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

export function sum(x: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i];
  return total;
}

/** ‖x‖∞. It may pass over NaN. */
export function largestMagnitude(x: Float64Array): number {
  let most = 0;
  for (let i = 0; i < x.length; i++) most = Math.max(most, Math.abs(x[i]));
  return most;
}

/** y += a·x. */
export function axpy(a: number, x: Float64Array, y: Float64Array): void {
  checkLength('y', y, x.length);
  for (let i = 0; i < x.length; i++) y[i] += a * x[i];
}

/** out = a·x + b·y; `out` may be either of them. */
export function combine(
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
  out: Float64Array,
): void {
  checkLength('y', y, x.length);
  checkLength('out', out, x.length);
  for (let i = 0; i < x.length; i++) out[i] = a * x[i] + b * y[i];
}

/** The entrywise product; `out` may be either factor. */
export function multiply(x: Float64Array, y: Float64Array, out: Float64Array): void {
  checkLength('y', y, x.length);
  checkLength('out', out, x.length);
  for (let i = 0; i < x.length; i++) out[i] = x[i] * y[i];
}

/** y += a. */
export function addConstant(a: number, y: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += a;
}

/** out = 1/√x, and 0 where x is not positive. */
export function inverseRoots(x: Float64Array, out: Float64Array): void {
  checkLength('out', out, x.length);
  for (let i = 0; i < x.length; i++) out[i] = x[i] > 0 ? 1 / Math.sqrt(x[i]) : 0;
}

/** Counts the entries that are not zero, and lists as many of their places as `out` has room for. */
export function findNonzeros(x: Float64Array, out: Int32Array): number {
  let count = 0;
  for (let i = 0; i < x.length; i++) {
    if (x[i] === 0) continue;
    if (count < out.length) out[count] = i;
    count++;
  }
  return count;
}
