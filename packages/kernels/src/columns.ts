import type { RealArray } from '@proxfleet/core/internal';
import { check, checked, checkLength } from './checks.js';
import {
  checkAdjustment,
  checkLines,
  eachEntry,
  lineStart,
  type Adjustment,
  type Lines,
} from './lines.js';

/** Where copies of columns go. */
export interface Shelf {
  values: RealArray;
  /** For each column, the place of its next entry. */
  cursors: Uint32Array;
  /** For sparse columns: beside each value its row, counted from `first`. */
  indices: Int32Array;
  first: number;
}

/**
 * Copies the chosen, adjusted columns to their cursors, and moves those on. The columns are the
 * lines, or with `across` (dense only) the places in them. Sparse columns lose their masked entries,
 * and are not centred, which would fill them.
 */
export function copyColumns(
  lines: Lines,
  across: boolean,
  select: Int32Array | undefined,
  adjustment: Adjustment,
  { values, cursors, indices, first }: Shelf,
): void {
  const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
  const { means, scales, mask } = adjustment;
  checkLines(lines);
  check(!across || !lines.indices, 'sparse lines', 'must be columns');
  checkLength('cursors', cursors, select?.length ?? columns);
  checkAdjustment(adjustment, cursors.length, rows);
  if (lines.indices) checkLength('indices', indices, values.length);
  for (let k = 0; k < cursors.length; k++) {
    const j = checked(select ? select[k] : k, columns);
    const [mean, scale] = [lines.indices ? 0 : (means?.[k] ?? 0), scales?.[k] ?? 1];
    const put = (row: number, value: number) => {
      const weight = mask?.[row] ?? 1;
      if (lines.indices && weight === 0) return;
      const at = checked(cursors[k]++, values.length);
      values[at] = (value - mean) * scale * weight;
      if (lines.indices) indices[at] = first + row;
    };
    if (!across) eachEntry(lines, j, put);
    else for (let row = 0; row < rows; row++) put(row, lines.values[lineStart(lines, row) + j]);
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
