import { ProxfleetError } from '@proxfleet/core';

/** A value for each entry of a vector, or one for all. */
export type Entries = number | Float64Array;

export function entry(entries: Entries, i: number): number {
  return typeof entries === 'number' ? entries : entries[i];
}

export function partOf(entries: Entries, from: number, to: number): Entries {
  return typeof entries === 'number' ? entries : entries.subarray(from, to);
}

const RULES = {
  finite: Number.isFinite,
  'finite and at least 0': (value: number) => value >= 0 && value < Infinity,
  'finite and above 0': (value: number) => value > 0 && value < Infinity,
};

/** Refuses a parameter that breaks the rule, naming the entry. */
export function checkEntries(name: string, entries: Entries, rule: keyof typeof RULES): void {
  const values = typeof entries === 'number' ? [entries] : entries;
  const at = values.findIndex((value) => !RULES[rule](value));
  if (at < 0) return;
  const place = typeof entries === 'number' ? '' : ` at entry ${at + 1} (counting from 1)`;
  throw new ProxfleetError('input', `The ${name} is ${values[at]}${place}, but must be ${rule}.`);
}
