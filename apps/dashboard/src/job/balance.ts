import type { RankTime } from '@proxfleet/jobs/internal';

/** Threads start some way apart, so a shorter run shows nothing of their balance. */
const LEAST_SECONDS = 1;

/** Whether a rank computes a quarter longer than the median, and by a twentieth of its whole time. */
export function isStraggler({ computing, waiting }: RankTime, typical: number): boolean {
  const all = computing + waiting;
  return all >= LEAST_SECONDS && computing > 1.25 * typical && computing - typical > all / 20;
}

/** Whether four fifths of a rank's time go in collectives. */
export function mostlyWaits({ computing, waiting }: RankTime): boolean {
  return computing + waiting >= LEAST_SECONDS && waiting > 4 * computing;
}
