import type { Communicator } from '@proxfleet/collectives/internal';

/** What rank 0 can tell the others through `Communicator.judge`. */
export const Verdict = { proceed: 0, checkpoint: 1, timeUp: 2, cancel: 3 } as const;

/** For long inner loops: true, on every rank alike, once the solve should end. */
export function interrupted(comm: Communicator): boolean {
  return comm.verdict >= Verdict.timeUp;
}
