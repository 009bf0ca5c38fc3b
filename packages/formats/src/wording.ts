import { basename } from 'node:path';

/** A piece of a user's file for a message: short, on one line, and with no terminal controls. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return JSON.stringify(short).replace(/\p{Cc}/gu, '\ufffd');
}

export function listed(items: readonly string[], most = 30): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + rest;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function shapeText(shape: readonly number[]): string {
  return shape.length === 0 ? 'a single number' : shape.join(' × ');
}

/** The one line that says what was read. */
export function summary(
  name: string,
  [rows, columns]: readonly number[],
  remarks: readonly (string | false | undefined)[],
): string {
  const size = `${counted(rows, 'row')} and ${counted(columns, 'column')}`;
  return `${[`Read ${size} from ${basename(name)}`, ...remarks.filter(Boolean)].join('; ')}.`;
}
