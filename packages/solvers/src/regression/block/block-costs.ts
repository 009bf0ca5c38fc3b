import { kernels } from '@proxfleet/kernels/internal';
import type { GramBlock } from './gram-block.js';
import { picked, type Block } from './roster.js';

/** Rough nanoseconds on one core. Only their ratios matter. */
export interface BlockCosts {
  /** Not a time: the block's stored entries. */
  entries: number;
  /** One pass of coordinate descent on the columns, and on their Gram matrix. */
  columnPass: number;
  gramPass: number;
  /** The Gram entries that are not yet known. */
  gram: number;
  /** A Cholesky factorisation of the likely support. */
  factor: number;
}

export function blockCosts(
  block: Block,
  { roster, columns }: GramBlock,
  { rows, sparse }: { rows: number; sparse: boolean },
): BlockCosts {
  const known = picked(block, roster.positions(block, columns, true));
  const entries = kernels.sum(roster.pluck(block, 'entries'));
  const knownEntries = kernels.sum(roster.pluck(known, 'entries'));
  const nonzeros = roster.nonzeros(block).length;
  const size = block.length;
  const support = (size + 3 * nonzeros) / 4;
  const products = (entries ** 2 - knownEntries ** 2) / (2 * rows);
  return {
    entries,
    columnPass: entries * (sparse ? 1 : 0.2) + 20 * size,
    gramPass: 0.15 * support * size + 10 * size,
    gram:
      (sparse ? products + 10 * entries : products / 50 + 0.5 * entries) +
      3 * (size ** 2 - known.length ** 2),
    factor: support ** 3 / 100,
  };
}
