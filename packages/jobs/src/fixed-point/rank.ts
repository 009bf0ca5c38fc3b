import type { Communicator } from '@proxfleet/collectives';
import type { RankRun, RankSettings } from '../kind.js';

export interface FixedPointInput {
  kind: 'fixed-point';
  method: string;
}

export const beginFixedPointRank: (
  comm: Communicator,
  input: FixedPointInput,
  settings: RankSettings,
) => Promise<RankRun> = () => Promise.reject(new Error('This kind has no method yet.'));
