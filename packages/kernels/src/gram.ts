import { check, checkCount, checked } from './checks.js';
import {
  addLine,
  checkAdjustment,
  checkLines,
  dotLine,
  type Adjustment,
  type Lines,
} from './lines.js';
import { checkSquare, type Square } from './square.js';
import { dot, sum } from './vectors.js';

/**
 * Rows `from` to `to` of the lower triangle of the chosen, adjusted columns' Gram matrix: entry
 * (i, j ≤ i) goes to `out[(i − from)·stride + j]`. The columns are the lines, or with `across`
 * (dense only) the places in them. Means and scales are listed like `select`.
 *
 * With `single` the addon may multiply dense columns in float32, at twice the speed and to about
 * seven digits. Scale them first, so that their products lie within its range.
 */
export function gramRows(
  lines: Lines,
  across: boolean,
  select: Int32Array,
  adjustment: Adjustment,
  from: number,
  to: number,
  out: Float64Array,
  stride: number,
  single = false,
): void {
  const height = across ? lines.count : lines.length;
  const { means, scales, mask } = adjustment;
  checkLines(lines);
  checkAdjustment(adjustment, select.length, height);
  checkCount('from', from, select.length);
  checkCount('to', to, select.length);
  check(typeof single === 'boolean', 'single', 'must be a boolean');
  check(!across || !lines.indices, 'sparse lines', 'must be columns');
  if (from >= to) return;
  check(stride >= to && (to - from - 1) * stride + to <= out.length, 'out', 'is too short');

  const read = (k: number, into: Float64Array) => {
    if (!across || lines.indices) return addLine(lines, select[k], 1, into.fill(0));
    const start = lines.offset + checked(select[k], lines.length);
    for (let row = 0; row < height; row++) into[row] = lines.values[start + row * lines.stride];
  };
  const column = new Float64Array(height);
  const other = new Float64Array(height);
  for (let i = from; i < to; i++) {
    read(i, column);
    for (let row = 0; row < height; row++) {
      column[row] = (column[row] - (means?.[i] ?? 0)) * (scales?.[i] ?? 1) * (mask?.[row] ?? 1);
    }
    const total = sum(column);
    for (let j = 0; j <= i; j++) {
      if (across) read(j, other);
      const product = across ? dot(other, column) : dotLine(lines, select[j], column);
      out[(i - from) * stride + j] = (product - (means?.[j] ?? 0) * total) * (scales?.[j] ?? 1);
    }
  }
}

/** Copies rows `from` to `to` of the lower triangle into the same columns of the upper. */
export function mirrorRows(matrix: Square, from: number, to: number): void {
  const { values, stride, size } = matrix;
  checkSquare(matrix);
  checkCount('from', from, size);
  checkCount('to', to, size);
  for (let i = from; i < to; i++) {
    for (let j = 0; j < i; j++) values[j * stride + i] = values[i * stride + j];
  }
}

/** Moves the rows and columns `kept`, which must rise, to the front. */
export function keepRows(matrix: Square, kept: Int32Array): void {
  const { values, stride, size } = matrix;
  checkSquare(matrix);
  check(kept.length <= size, 'kept', 'has the wrong length');
  for (const index of kept) checked(index, size);
  for (let i = 0; i < kept.length; i++) {
    for (let j = 0; j < kept.length; j++)
      values[i * stride + j] = values[kept[i] * stride + kept[j]];
  }
}
