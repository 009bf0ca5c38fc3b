export function markdownTable(header, rows) {
  return [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.join(' | ')} |\n`)
    .join('');
}

export const printTable = (header, rows) => console.log(markdownTable(header, rows));

export const digits = (value, count = 2) => String(Number(value.toPrecision(count)));
export const thousands = (count) => count.toLocaleString('en');
export const verdict = (met) => (met ? 'met' : 'missed');
export const notMeasured = (reason) => `not measured: ${reason.replace(/[\s|]+/g, ' ').trim()}`;

export function bytes(count) {
  return count < 1e9 ? `${digits(count / 1e6, 3)} MB` : `${digits(count / 1e9, 3)} GB`;
}

export function duration(seconds) {
  return seconds < 0.1 ? `${digits(1000 * seconds, 3)} ms` : `${digits(seconds, 3)} s`;
}
