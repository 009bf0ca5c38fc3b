import type { Communicator } from '@proxfleet/collectives';
import type { RankRun, RankSettings } from '../kind.js';

export interface PursuitInput {
  kind: 'basis-pursuit';
  method: string;
}

export const beginPursuitRank: (
  comm: Communicator,
  input: PursuitInput,
  settings: RankSettings,
) => Promise<RankRun> = () => Promise.reject(new Error('This kind has no method yet.'));
