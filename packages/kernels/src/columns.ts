import type { RealArray } from '@proxfleet/core/internal';
import { check, checked, checkLength } from './checks.js';
import {
  checkAdjustment,
  checkLines,
  eachEntry,
  lineStart,
  type Adjustment,
  type DenseLines,
  type Lines,
} from './lines.js';

/**
 * For each column, over its stored entries in the mask: their count, Σ(a − mean) and Σ(a − mean)².
 * The columns are the lines, or with `across` the places in them. Scales are not applied.
 */
export function columnMoments(
  lines: Lines,
  across: boolean,
  adjustment: Adjustment,
  counts: Float64Array,
  sums: Float64Array,
  squares: Float64Array,
): void {
  const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
  const { means, mask } = adjustment;
  checkLines(lines);
  checkAdjustment(adjustment, columns, rows);
  for (const [name, out] of Object.entries({ counts, sums, squares })) {
    checkLength(name, out, columns);
    out.fill(0);
  }
  for (let k = 0; k < lines.count; k++) {
    eachEntry(lines, k, (place, entry) => {
      if (mask?.[across ? k : place] === 0) return;
      const column = across ? place : k;
      const value = entry - (means?.[column] ?? 0);
      counts[column]++;
      sums[column] += value;
      squares[column] += value * value;
    });
  }
}

/** Copies the chosen columns of a matrix whose lines are rows, one after another, into `out`. */
export function gatherColumns(lines: DenseLines, select: Int32Array, out: Float64Array): void {
  checkLines(lines);
  check(!lines.indices, 'lines', 'must be dense');
  checkLength('out', out, select.length * lines.count);
  for (let row = 0; row < lines.count; row++) {
    const start = lineStart(lines, row);
    for (let k = 0; k < select.length; k++) {
      out[k * lines.count + row] = lines.values[start + checked(select[k], lines.length)];
    }
  }
}

/** Writes the compressed form of the other axis, with rising indices. */
export function transposeSparse(
  lines: Lines,
  pointers: Uint32Array,
  indices: Int32Array,
  values: RealArray,
): void {
  checkLines(lines);
  checkLength('pointers', pointers, lines.length + 1);
  checkLength('values', values, indices.length);
  pointers.fill(0);
  for (let k = 0; k < lines.count; k++) eachEntry(lines, k, (place) => pointers[place + 1]++);
  for (let place = 0; place < lines.length; place++) pointers[place + 1] += pointers[place];
  const next = pointers.slice();
  for (let k = 0; k < lines.count; k++) {
    eachEntry(lines, k, (place, value) => {
      const at = checked(next[place]++, indices.length);
      indices[at] = k;
      values[at] = value;
    });
  }
}
