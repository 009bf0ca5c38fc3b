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
