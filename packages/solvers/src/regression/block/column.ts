import type { Adjustment } from '@proxfleet/kernels/internal';

/** What every rank knows about a column that is in play. */
export interface Column {
  /** Its index in the whole matrix. */
  id: number;
  /** Its squared norm, once adjusted by `mean` and `scale`. */
  square: number;
  mean: number;
  scale: number;
  /** Stored entries. */
  entries: number;
  /** Its coefficient, and the data term's gradient there. */
  x: number;
  g: number;
}

export function pluck(columns: readonly Column[], key: keyof Column): Float64Array {
  const values = new Float64Array(columns.length);
  for (let k = 0; k < columns.length; k++) values[k] = columns[k][key];
  return values;
}

/** The part of `whole` that concerns these columns, with the mask for the rows at hand. */
export function adjustmentOf(
  columns: readonly Column[],
  whole: Adjustment,
  mask?: Float64Array,
): Adjustment {
  return {
    means: whole.means && pluck(columns, 'mean'),
    scales: whole.scales && pluck(columns, 'scale'),
    mask,
  };
}
