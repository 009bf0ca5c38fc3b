export const ABSENT = '–';

/** To `digits` significant digits, without trailing zeros. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (typeof value !== 'number' || !Number.isFinite(value)) return ABSENT;
  const short = Number(value.toPrecision(digits));
  const plain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e7);
  return plain ? String(short) : short.toExponential().replace('e+', 'e');
}

export function whole(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${whole(count)} ${count === 1 ? noun : plural}`;
}

export function duration(seconds: number): string {
  if (seconds < 0.995) return `${figure(1000 * seconds, seconds < 0.1 ? 2 : 3)} ms`;
  if (seconds < 59.5) return `${figure(seconds, 2)} s`;
  const pair = (count: number, per: number, large: string, small: string) =>
    `${whole(Math.floor(count / per))} ${large}${count % per ? ` ${count % per} ${small}` : ''}`;
  if (seconds < 3599.5) return pair(Math.round(seconds), 60, 'min', 's');
  if (seconds < 86_370) return pair(Math.round(seconds / 60), 60, 'h', 'min');
  return pair(Math.round(seconds / 3600), 24, 'd', 'h');
}

/** An estimate, with no more digits than it deserves. */
export function roughDuration(seconds: number): string {
  const unit = [86_400, 3600, 60].find((size) => seconds >= 2 * size) ?? (seconds > 20 ? 10 : 1);
  return `≈ ${duration(unit * Math.max(1, Math.round(seconds / unit)))}`;
}

/** The time of day, with the date unless it is today's. */
export function moment(milliseconds: number): string {
  const date = new Date(milliseconds);
  if (date.toDateString() === new Date().toDateString()) return date.toLocaleTimeString();
  return date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** Puts the times in a coordinator's message into the reader's zone. */
export function withLocalTimes(text: string): string {
  return text.replace(/\d{4}-\d\d-\d\dT[\d:]{8}Z/g, (time) => moment(Date.parse(time)));
}

/** `duality-gap` becomes `Duality gap`. */
export function titled(word: string): string {
  return word[0].toUpperCase() + word.slice(1).replaceAll('-', ' ');
}
