import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '@proxfleet/formats/internal';
import { InvalidArgumentError } from 'commander';

const [MOST_BYTES, MOST_INDICES] = [16e6, 10e6];

function textOf(value: string): string {
  let size: number;
  try {
    size = statSync(value).size;
    if (size <= MOST_BYTES) return decodeText(readFileSync(value));
  } catch {
    return value;
  }
  throw new InvalidArgumentError(`The file has ${size} bytes, and the limit is ${MOST_BYTES}.`);
}

/** NumPy and pandas may write an index as 2.0 or 2.0e+00. But 2.000 could mean two thousand. */
function plain(item: string): string {
  return /^\d+(\.(?!\d{3}$)\d+)?(e\+?\d+)?$/i.test(item) ? String(Number(item)) : item;
}

/**
 * Groups as JSON lists, or as indices and inclusive ranges with a semicolon or a line end after each
 * group. `value` is that text, or a file that holds it.
 */
export function parseGroups(value: string): unknown {
  const text = textOf(value)
    .trim()
    .replace(/^sep=.(?=[\r\n])/i, '');
  if (text.startsWith('[')) {
    try {
      return JSON.parse(text);
    } catch {
      throw new InvalidArgumentError('It is not valid JSON, such as [[0, 1, 2], [2, 3]].');
    }
  }
  // A spreadsheet may put semicolons between the cells of a line.
  const lines = text.split(/[\r\n]/.test(text) ? /[\r\n]/ : ';');
  let total = 0;
  const expand = (item: string): number[] => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(plain(item)) ?? [];
    const length = Number(last) - Number(first) + 1;
    if (!(length > 0)) {
      const cause = `${JSON.stringify(item.slice(0, 60))} is no file, index or rising range`;
      throw new InvalidArgumentError(`${cause}. Write groups as "0-4;3-7,9".`);
    }
    if ((total += length) > MOST_INDICES)
      throw new InvalidArgumentError(`Groups may hold ${MOST_INDICES} indices in all.`);
    return Array.from({ length }, (_, k) => Number(first) + k);
  };
  return lines
    .map((line) =>
      line
        .split(/[\s,;"]+/)
        .filter(Boolean)
        .flatMap(expand),
    )
    .filter((group) => group.length > 0);
}
