import { InvalidArgumentError } from 'commander';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Ranges are left to the job's schema, so that a flag and a field are held to the same rule. */
export function parseNumber(text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Adds a comma-separated list to those of earlier uses of the flag. */
export function collectList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').filter((item) => item.trim() !== '')];
}

/** Adds KEY=VALUE to those of earlier uses. */
export function collectOption(
  text: string,
  earlier: Record<string, unknown> = {},
): Record<string, unknown> {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('It must have the form KEY=VALUE.');
  return { ...earlier, [key]: optionValue(value) };
}

/** A number, a boolean or a JSON list where it reads as one, and otherwise the text. */
function optionValue(text: string): unknown {
  if (DECIMAL.test(text)) return Number(text);
  if (text === 'true' || text === 'false') return text === 'true';
  if (!text.trimStart().startsWith('[')) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('A list must be JSON, as in KEY=[1,2].');
  }
}
