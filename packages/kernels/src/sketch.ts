import { check, checkLength } from './checks.js';
import { checkLines, type DenseLines } from './lines.js';

/** Rounds each value to a whole number of steps, at most `most`, and gives the step. */
function quantise(values: ArrayLike<number>, most: number, codes: Int8Array | Int16Array): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  const tiny = peak < 1e-290;
  const inverse = tiny ? 0 : most / peak;
  for (let i = 0; i < values.length; i++) codes[i] = Math.round(values[i] * inverse);
  return tiny ? 2 * peak : peak / most;
}

/** Keeps each line as bytes, end to end. An entry is within half a step of its byte times the line's step. */
export function sketchLines(lines: DenseLines, codes: Int8Array, steps: Float64Array): void {
  const { count, length, values, offset, stride } = lines;
  checkLines(lines);
  checkLength('codes', codes, count * length);
  checkLength('steps', steps, count);
  check(!lines.indices, 'lines', 'must be dense');
  for (let k = 0; k < count; k++) {
    const line = values.subarray(offset + k * stride, offset + k * stride + length);
    steps[k] = quantise(line, 127, codes.subarray(k * length));
  }
}

/** Each sketched line's product with v, to within its step times the number that this returns. */
export function dotSketch(
  steps: Float64Array,
  v: Float64Array,
  codes: Int8Array,
  out: Float64Array,
): number {
  const { length } = v;
  checkLength('codes', codes, steps.length * length);
  checkLength('out', out, steps.length);
  const whole = new Int16Array(length);
  const step = quantise(v, 32767, whole);
  for (let k = 0; k < steps.length; k++) {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += codes[k * length + i] * whole[i];
    out[k] = sum * step * steps[k];
  }
  const norm = v.reduce((sum, value) => sum + Math.abs(value), 0);
  return 0.501 * (norm + 127 * length * step);
}
