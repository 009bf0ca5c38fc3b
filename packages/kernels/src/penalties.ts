import { checkLength } from './checks.js';

/** Of the values above `level`, `out` receives their count and sum, then Σw and Σw² for w = value − level. */
export function excess(values: Float64Array, level: number, out: Float64Array): void {
  checkLength('out', out, 4);
  let [count, sum, over, squares] = [0, 0, 0, 0];
  for (const value of values) {
    if (value <= level) continue;
    count++;
    sum += value;
    over += value - level;
    squares += (value - level) ** 2;
  }
  out.set([count, sum, over, squares]);
}
