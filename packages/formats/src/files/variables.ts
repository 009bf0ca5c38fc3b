import { suggestion } from '@proxfleet/core/internal';
import type { Stored } from '../arrays/stored.js';
import { refusal } from '../refusal.js';
import { listed, quote, shapeText } from '../wording.js';

export interface VariableFacts {
  /** Empty where the format holds one array and gives it no name. */
  name: string;
  shape: number[];
  /** The type in the file, such as `float32`, `bool` or `char`. */
  type: string;
  sparse: boolean;
  complex: boolean;
}

export interface Variable extends VariableFacts {
  /** Absent for what is not an array of numbers. */
  open?: () => Promise<Stored>;
}

/** The one array of a format that has no names. */
export function soleVariable(array: Stored, type: string): Variable {
  const { shape, complex } = array;
  const open = () => Promise.resolve(array);
  return { name: '', shape, type, sparse: 'batches' in array, complex, open };
}

export function variableList(variables: readonly Variable[]): string {
  return listed(variables.map(({ name, shape }) => `${quote(name)} (${shapeText(shape)})`));
}

/** Names match regardless of case and padding, and HDF5's slashes match dots. */
export function looseName(name: string): string {
  return name
    .toLowerCase()
    .replace(/\s|^\//g, '')
    .replaceAll('/', '.');
}

/** Whether a variable is `container`, or a part of it. */
export function liesIn(name: string, container: string): boolean {
  const [part, whole] = [looseName(name), looseName(container)];
  return part.startsWith(whole) && /^($|[.{(])/.test(part.slice(whole.length));
}

export function findVariable(variables: readonly Variable[], name: string): Variable | undefined {
  const near = variables.filter((it) => looseName(it.name) === looseName(name));
  return near.length === 1 ? near[0] : near.findLast((it) => it.name === name);
}

export function noSuchVariable(path: string, variables: readonly Variable[], name: string): Error {
  if (variables.length === 1 && variables[0].name === '')
    return refusal(path, `it holds one array and no variables, so leave out ${quote(`:${name}`)}.`);
  const numeric = variables.filter(({ open }) => open);
  const hint = suggestion(
    name,
    numeric.map((it) => it.name),
  );
  return refusal(
    path,
    `it has no ${quote(name)}.${hint} It holds ${variableList(numeric) || 'no numbers'}.`,
  );
}

/** Opens the named array, or with no name the only one. */
export async function openVariable(
  path: string,
  variables: readonly Variable[],
  name?: string,
): Promise<Stored> {
  const numeric = variables.filter(({ open }) => open);
  const only = numeric.length === 1 ? numeric[0] : undefined;
  const found = name === undefined ? only : findVariable(variables, name);
  if (found?.open) return found.open();
  if (found) {
    const inside = variableList(numeric.filter((it) => liesIn(it.name, found.name)));
    const cause = `it is of type ${found.type}, and not an array of numbers.`;
    throw refusal(`${path}:${found.name}`, inside ? `${cause} It holds ${inside}.` : cause);
  }
  if (name !== undefined) throw noSuchVariable(path, variables, name);
  if (numeric.length === 0) {
    const types = listed([...new Set(variables.map(({ type }) => type))]);
    throw refusal(path, `it holds no array of numbers${types && `, only ${types}`}.`);
  }
  const advice = `Name one, as in ${path}:${numeric[0].name}`;
  throw refusal(path, `it holds several arrays: ${variableList(numeric)}. ${advice}`);
}
