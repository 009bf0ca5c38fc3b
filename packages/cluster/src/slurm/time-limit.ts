import { ProxfleetError } from '@proxfleet/core';

/** The seconds in a time as sbatch writes it. Zero, which it takes for no limit, gives Infinity. */
export function secondsOf(time: string): number {
  if (/^(unlimited|infinite)$/i.test(time)) return Infinity;
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(time) ?? [];
  if (clock === undefined) {
    const forms =
      'MINUTES, MINUTES:SECONDS, HOURS:MINUTES:SECONDS or DAYS-HOURS[:MINUTES[:SECONDS]]';
    throw new ProxfleetError('input', `Slurm's time is ${forms}, not "${time}".`);
  }
  const fields = clock.split(':').map(Number);
  const [hours, minutes = 0, seconds = 0] =
    days !== undefined || fields.length === 3 ? fields : [0, ...fields];
  return 86_400 * Number(days ?? 0) + 3600 * hours + 60 * minutes + seconds || Infinity;
}

/** How long before the limit to be warned: time to save a large state, but never most of a short run. */
export function warningSeconds(time: string | undefined): number {
  if (time === undefined) return 120;
  return Math.round(Math.min(300, Math.max(10, secondsOf(time) / 10)));
}
