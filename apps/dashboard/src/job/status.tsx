import type { JobRow } from '@proxfleet/cluster/internal';
import { Badge, type Tone } from '../parts/card.js';
import { titled } from '../wording.js';

const TONES: Record<string, Tone | undefined> = {
  converged: 'good',
  completed: 'good',
  queued: 'plain',
  cancelled: 'plain',
  scanning: 'busy',
  loading: 'busy',
  solving: 'busy',
  stopping: 'busy',
  failed: 'bad',
  diverged: 'bad',
  infeasible: 'bad',
};

/** The most telling word for where a job is. "Finished" would hide whether it converged. */
export function wordFor({ state, phase, outcome }: Pick<JobRow, 'state' | 'phase' | 'outcome'>) {
  return outcome?.status ?? phase ?? state;
}

export function StatusBadge({ word }: { word: string }) {
  return <Badge tone={TONES[word] ?? 'warn'}>{titled(word)}</Badge>;
}
