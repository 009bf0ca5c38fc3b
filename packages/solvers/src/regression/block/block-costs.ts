import type { Column } from './column.js';

/** Rough nanoseconds on one core. Only their ratios matter. */
export interface BlockCosts {
  /** One pass of coordinate descent on the columns, and on their Gram matrix. */
  columnPass: number;
  gramPass: number;
  /** The Gram entries that are not yet known. */
  gram: number;
  /** A Cholesky factorisation of the likely support. */
  factor: number;
}

export function blockCosts(
  block: readonly Column[],
  known: readonly Column[],
  { rows, sparse }: { rows: number; sparse: boolean },
): BlockCosts {
  const cached = new Set(known);
  let [entries, knownEntries, knownCount, nonzeros] = [0, 0, 0, 0];
  for (const column of block) {
    entries += column.entries;
    if (column.x !== 0) nonzeros++;
    if (!cached.has(column)) continue;
    knownEntries += column.entries;
    knownCount++;
  }
  const size = block.length;
  const support = (size + 3 * nonzeros) / 4;
  const products = (entries ** 2 - knownEntries ** 2) / (2 * rows);
  return {
    columnPass: entries * (sparse ? 1 : 0.2) + 20 * size,
    gramPass: 0.15 * support * size + 10 * size,
    gram:
      (sparse ? products + 10 * entries : products / 50 + 0.5 * entries) +
      3 * (size ** 2 - knownCount ** 2),
    factor: support ** 3 / 100,
  };
}
