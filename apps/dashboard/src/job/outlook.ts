import type { Goal, Sample } from '@proxfleet/jobs/internal';

/** Less solving than this says nothing of the rate. */
const LEAST_SECONDS = 1;
/** A certificate that fell by less than this factor over half the run is not falling. */
const LEAST_FALL = 1.01;

export interface Outlook {
  /** What `seconds` is the time until; or why there is no estimate. */
  basis: 'tolerance' | 'stages' | 'limit' | 'flat' | 'unknown';
  seconds?: number;
}

/** When a running solve will end: the sooner of its own pace and its limits. */
export function outlookOf(samples: readonly Sample[], goal: Goal): Outlook {
  const last = samples.at(-1);
  if (!last || last.seconds < LEAST_SECONDS) return { basis: 'unknown' };
  const own = byStages(last, goal) ?? byCertificate(samples, goal.tolerance);
  const halfway = samples.findLast(({ seconds }) => seconds <= last.seconds / 2) ?? samples[0];
  const pace = (last.seconds - halfway.seconds) / (last.iterations - halfway.iterations);
  const limit = Math.min(
    (goal.timeLimit ?? Infinity) - last.seconds,
    pace > 0 ? ((goal.maxIterations ?? Infinity) - last.iterations) * pace : Infinity,
  );
  return limit < (own.seconds ?? Infinity) ? { basis: 'limit', seconds: Math.max(0, limit) } : own;
}

function byStages({ seconds, staged }: Sample, { stage }: Goal): Outlook | undefined {
  if (!staged) return undefined;
  if (!stage?.fraction) return { basis: 'unknown' };
  return { basis: 'stages', seconds: (seconds * (1 - stage.fraction)) / stage.fraction };
}

/** Extends the fall of the best certificate over the second half of the run, on a log scale. */
function byCertificate(samples: readonly Sample[], tolerance: number | null): Outlook {
  const own = samples.filter(({ staged, certificate }) => !staged && certificate !== null);
  const [start, end] = [own.at(0)?.seconds ?? 0, own.at(-1)?.seconds ?? 0];
  if (!tolerance || end - start < LEAST_SECONDS / 2) return { basis: 'unknown' };
  const earlier = own.filter(({ seconds }) => seconds <= (start + end) / 2);
  const best = (list: Sample[]) => Math.min(...list.map(({ certificate }) => certificate ?? 0));
  const [before, now] = [best(earlier), best(own)];
  if (now <= tolerance) return { basis: 'unknown' };
  if (before / now < LEAST_FALL) return { basis: 'flat' };
  const rate = Math.log(before / now) / (end - earlier[earlier.length - 1].seconds);
  return { basis: 'tolerance', seconds: Math.log(now / tolerance) / rate };
}
