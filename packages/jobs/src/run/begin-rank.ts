import type { Communicator } from '@proxfleet/collectives/internal';
import type { RankRun, RankSettings } from '../kind.js';
import { beginRegressionRank, type RegressionInput } from '../regression/rank.js';
import { beginPursuitRank, type PursuitInput } from '../pursuit/rank.js';
import { beginFeasibilityRank, type FeasibilityInput } from '../feasibility/rank.js';
import { beginFixedPointRank, type FixedPointInput } from '../fixed-point/rank.js';
import { beginRestorationRank, type RestorationInput } from '../restoration/rank.js';
import { beginMriRank, type MriInput } from '../mri/rank.js';
import { beginSplitRank, type SplitInput } from '../splitting/rank.js';

export type RankInput =
  | RegressionInput
  | PursuitInput
  | FeasibilityInput
  | FixedPointInput
  | RestorationInput
  | MriInput
  | SplitInput;

/** Collective. Sets a job of any kind up on this rank. */
export function beginRank(
  comm: Communicator,
  input: RankInput,
  settings: RankSettings,
): Promise<RankRun> {
  switch (input.kind) {
    case 'regression':
      return beginRegressionRank(comm, input, settings);
    case 'basis-pursuit':
      return beginPursuitRank(comm, input, settings);
    case 'feasibility':
      return beginFeasibilityRank(comm, input, settings);
    case 'fixed-point':
      return beginFixedPointRank(comm, input, settings);
    case 'restoration':
      return beginRestorationRank(comm, input, settings);
    case 'mri':
      return beginMriRank(comm, input, settings);
    case 'composite':
    case 'multi-block':
      return beginSplitRank(comm, input, settings);
  }
}
