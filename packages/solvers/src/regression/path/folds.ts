import { Random, sharedArray } from '@proxfleet/core/internal';

/** 1 for the rows that `fold` trains on. Rows are shuffled, as files are often sorted, but always alike. */
export function trainingRows(rows: number, folds: number, fold: number): Float64Array {
  const keep = sharedArray(Float64Array, rows);
  for (let row = 0; row < rows; row++) keep[row] = row % folds === fold ? 0 : 1;
  new Random(20200101).shuffle(keep);
  return keep;
}
