// What the text of a cell means, where it is not a plain number.
import type { Decimal } from '../text/records.js';

export function isMissing(text: string): boolean {
  return /^(|NA|na|\?|\.|<NA>|\\N)$/.test(text) || /^([-+]?nan|#?n\/a|null)$/i.test(text);
}

/** 1 or 0 for the spellings of true and false; otherwise NaN. */
export function truthValue(text: string): number {
  return /^(true|t|yes)$/i.test(text) ? 1 : /^(false|f|no)$/i.test(text) ? 0 : NaN;
}

export function infiniteValue(text: string): number {
  if (!/^[-+−]?(inf|infinity|∞)$/i.test(text)) return NaN;
  return /^[-−]/.test(text) ? -Infinity : Infinity;
}

function numberPattern(decimal: Decimal, thousands: string): RegExp {
  const mark = `[${thousands}'’ \u00a0\u202f\u2009]`;
  // Groups of three, or India's groups of two before the last.
  const grouped = `[1-9]\\d{0,2}(?:${mark}\\d{3})+|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?=[.]|$)`;
  return new RegExp(`^(${grouped}|\\d*)(?:[${decimal}](\\d*))?(?:[eE]([-+]?\\d+))?$`);
}

const PATTERNS = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };
const LONGEST_NUMBER = 400;

/** A number as spreadsheets show it: grouped, with a currency sign, in per cent or in brackets. */
export function spelledNumber(text: string, decimal: Decimal): number {
  if (text.length > LONGEST_NUMBER || !/\d/.test(text)) return NaN;
  let rest = text.replace(/^[$€£¥]\s?|(?<=^[-+−(])[$€£¥]\s?|\s?[$€£¥](?=\)?$)/, '');
  rest = rest.replaceAll('−', '-').replace(/^\(([^-+].*)\)$/, '-$1');
  const [, sign, body, percent] = /^([-+]?)(.*?)(\s?%)?$/s.exec(rest) ?? [];
  const parts = PATTERNS[decimal].exec(body);
  if (!parts) return NaN;
  const [, whole, fraction = '', exponent = '0'] = parts;
  const power = Number(exponent) - (percent ? 2 : 0);
  return Number(`${sign}${whole.replace(/\D/g, '')}.${fraction}e${power}`);
}

/** Whether a cell is a number with either decimal mark. */
export function isNumeric(text: string): boolean {
  if (/^-?\d+(\.\d+)?$/.test(text)) return true;
  const readings = [spelledNumber(text, '.'), spelledNumber(text, ','), infiniteValue(text)];
  return readings.some((value) => !Number.isNaN(value));
}

export function isWhole(text: string): boolean {
  return /^-?\d+$/.test(text);
}

/** Whether a cell is neither a number nor missing. */
export function isWord(text: string): boolean {
  return !isMissing(text) && !isNumeric(text);
}

/** The form in which names are compared. */
export function foldName(name: string): string {
  return name.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}
