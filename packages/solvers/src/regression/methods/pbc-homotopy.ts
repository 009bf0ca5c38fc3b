/**
 * Proximal block coordinate homotopy (Wang, Wei, Yu and Xu, 2020, Algorithm 2) for the lasso and
 * the elastic net: each block is solved exactly on its Gram matrix. It suits supports of up to a few
 * thousand. The paper's thresholds depend on the data's units, and it tunes one of them from the
 * clock, which would let ranks drift apart; these are relative and fixed.
 */
import { blockMethod } from '../block/block-method.js';
import { HomotopyIteration, homotopyOptions } from '../block/homotopy-iteration.js';
import type { RegressionMethod } from '../method.js';

export const pbcHomotopy: RegressionMethod<typeof homotopyOptions> = {
  ...blockMethod,
  id: 'pbc-homotopy',
  summary: 'Exact solves on growing blocks of columns; untroubled by coherent columns.',
  options: homotopyOptions,
  begin: (problem, beginning) => new HomotopyIteration(problem, beginning),
};
