/** Users' text with its control characters shown as escapes, so that it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** A number to `digits` significant digits, without trailing zeros. */
export function rounded(value: number, digits = 6): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e9)
    ? short.toExponential()
    : String(short);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Lines with their cells in columns. */
export function aligned(rows: readonly (readonly string[])[], indent = ''): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]?.map((_, k) => Math.max(...cells.map((row) => row[k].length))) ?? [];
  return cells.map(
    (row) =>
      indent +
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
  );
}
