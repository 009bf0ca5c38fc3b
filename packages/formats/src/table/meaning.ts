import { infiniteValue, isMissing, spelledNumber, truthValue } from './cells.js';
import type { Notation } from './decimal.js';

/** What a cell that is not a plain number stands for. Each value is NaN where it does not apply. */
export interface Meaning {
  text: string;
  missing: boolean;
  number: number;
  infinite: number;
  truth: number;
}

const REMEMBERED = 20_000;

/** Interprets the texts of one table, once for each that repeats. */
export function interpreter({ decimal, settled }: Notation): (text: string) => Meaning {
  const known = new Map<string, Meaning>();
  return (text) => {
    let meaning = known.get(text);
    if (meaning) return meaning;
    const number = !settled && /[.,]/.test(text) ? NaN : spelledNumber(text, decimal);
    meaning = {
      text,
      missing: isMissing(text),
      number: Number.isFinite(number) ? number : NaN,
      infinite: infiniteValue(text),
      truth: truthValue(text),
    };
    if (known.size >= REMEMBERED) known.clear();
    if (text.length < 100) known.set(text, meaning);
    return meaning;
  };
}
