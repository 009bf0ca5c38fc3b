import type { Communicator } from '@proxfleet/collectives';
import type { RankRun, RankSettings } from '../kind.js';

export interface RestorationInput {
  kind: 'restoration';
  method: string;
}

export const beginRestorationRank: (
  comm: Communicator,
  input: RestorationInput,
  settings: RankSettings,
) => Promise<RankRun> = () => Promise.reject(new Error('This kind has no method yet.'));
