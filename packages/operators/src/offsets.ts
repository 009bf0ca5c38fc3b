import type { ColumnStatistics } from './column-statistics.js';
import type { MatrixOperator } from './matrix-operator.js';
import type { ShardedOperator } from './sharded-operator.js';

/** A column whose variance is below this share of its mean square loses digits in a product. */
const NARROW = 1e-4;

/**
 * Subtracts a constant, in place, from each column that lies far from zero, such as timestamps;
 * centring by algebra after a product would lose their digits. Returns the constants, or nothing if
 * this rank changed no column. Collective.
 *
 * A column is moved only if its entries are within a factor of two of each other, and then by one
 * of them, so each difference is exact (Sterbenz's lemma) in float32 as in float64. Any other column
 * has a spread of at least mean/√(8·rows), which bounds what centring by algebra can lose. A sparse
 * column can qualify only if it is full, so no zero ever has to change.
 */
export function removeOffsets(
  stored: MatrixOperator,
  whole: ShardedOperator,
  { entries, squares, spread }: ColumnStatistics,
): Float64Array | undefined {
  const narrow = new Int32Array(stored.columns).fill(-1);
  let count = 0;
  spread?.deviations.forEach((deviation, j) => {
    if (deviation < NARROW * squares[j] && entries[j] === whole.range.dimension)
      narrow[j] = count++;
  });
  if (count === 0) return undefined;

  // For each narrow column its largest entry, and its smallest negated, so one reduction finds both.
  const { values } = stored.lines;
  const extremes = new Float64Array(2 * count).fill(-Infinity);
  eachPlace(stored, narrow, (k, at) => {
    extremes[2 * k] = Math.max(extremes[2 * k], values[at]);
    extremes[2 * k + 1] = Math.max(extremes[2 * k + 1], -values[at]);
  });
  whole.range.complete(extremes, 'max');
  const constants = Float64Array.from({ length: count }, (_, k) => {
    const [high, low] = [extremes[2 * k], -extremes[2 * k + 1]];
    return (low > 0 && high <= 2 * low) || (high < 0 && low >= 2 * high) ? low : 0;
  });
  eachPlace(stored, narrow, (k, at) => (values[at] -= constants[k]));
  return Float64Array.from(narrow, (k) => (k < 0 ? 0 : constants[k]));
}

/** Visits, in memory order, the place in `values` of each entry of the columns with a label ≥ 0. */
function eachPlace(
  { lines, across }: MatrixOperator,
  labels: Int32Array,
  visit: (label: number, at: number) => void,
): void {
  for (let line = 0; line < lines.count; line++) {
    if (!across && labels[line] < 0) continue;
    const start = lines.indices ? lines.starts[line] : lines.offset + line * lines.stride;
    const end = lines.indices ? lines.ends[line] : start + lines.length;
    for (let at = start; at < end; at++) {
      const place = lines.indices ? lines.indices[at] - lines.first : at - start;
      const label = labels[across ? place : line];
      if (label >= 0) visit(label, at);
    }
  }
}
