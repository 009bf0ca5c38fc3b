import { checkLength } from './checks.js';
import { addLine, checkLines, dotLine, type Lines } from './lines.js';

/** out[k] = ⟨line select[k], v⟩; without `select`, every line in order. */
export function dotLines(
  lines: Lines,
  v: Float64Array,
  out: Float64Array,
  select?: Int32Array,
): void {
  checkLines(lines);
  checkLength('v', v, lines.length);
  checkLength('out', out, select?.length ?? lines.count);
  for (let k = 0; k < out.length; k++) out[k] = dotLine(lines, select ? select[k] : k, v);
}

/** out += Σ factors[k]·line select[k]. Lines with a zero factor are not read. */
export function addLines(
  lines: Lines,
  factors: Float64Array,
  out: Float64Array,
  select?: Int32Array,
): void {
  checkLines(lines);
  checkLength('out', out, lines.length);
  checkLength('factors', factors, select?.length ?? lines.count);
  for (let k = 0; k < factors.length; k++) {
    if (factors[k] !== 0) addLine(lines, select ? select[k] : k, factors[k], out);
  }
}
