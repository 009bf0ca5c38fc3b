import type { Communicator } from '@proxfleet/collectives';
import type { RankRun, RankSettings } from '../kind.js';

export interface MriInput {
  kind: 'mri';
  method: string;
}

export const beginMriRank: (
  comm: Communicator,
  input: MriInput,
  settings: RankSettings,
) => Promise<RankRun> = () => Promise.reject(new Error('This kind has no method yet.'));
