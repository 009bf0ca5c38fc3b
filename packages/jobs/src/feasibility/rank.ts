import type { Communicator } from '@proxfleet/collectives';
import type { RankRun, RankSettings } from '../kind.js';

export interface FeasibilityInput {
  kind: 'feasibility';
  method: string;
}

export const beginFeasibilityRank: (
  comm: Communicator,
  input: FeasibilityInput,
  settings: RankSettings,
) => Promise<RankRun> = () => Promise.reject(new Error('This kind has no method yet.'));
