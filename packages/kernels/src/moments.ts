import { checkLength } from './checks.js';
import { checkAdjustment, checkLines, eachEntry, type Adjustment, type Lines } from './lines.js';

/** For each column, over its stored entries in the mask, with a its entries less its mean. */
export interface Moments {
  counts: Float64Array;
  /** Σa, if wanted. */
  sums?: Float64Array;
  /** Σa². */
  squares: Float64Array;
  /** Σa·v, where there is a v. */
  products?: Float64Array;
}

/** The columns are the lines, or with `across` the places in them. Scales are not applied. */
export function columnMoments(
  lines: Lines,
  across: boolean,
  adjustment: Adjustment,
  { counts, sums, squares, products }: Moments,
  v?: Float64Array,
): void {
  const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
  const { means, mask } = adjustment;
  checkLines(lines);
  checkAdjustment(adjustment, columns, rows);
  checkLength('v', v, rows);
  for (const [name, out] of Object.entries({ counts, sums, squares, products: v && products })) {
    checkLength(name, out, columns);
    out?.fill(0);
  }
  for (let k = 0; k < lines.count; k++) {
    eachEntry(lines, k, (place, entry) => {
      const row = across ? k : place;
      const column = across ? place : k;
      if (mask?.[row] === 0) return;
      const value = entry - (means?.[column] ?? 0);
      counts[column]++;
      squares[column] += value * value;
      if (sums) sums[column] += value;
      if (v && products) products[column] += value * v[row];
    });
  }
}
