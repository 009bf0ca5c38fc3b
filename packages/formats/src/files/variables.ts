import { suggestion } from '@proxfleet/core';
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

/** By its exact name, or else regardless of case, padding and HDF5's slashes. */
export function findVariable(variables: readonly Variable[], name: string): Variable | undefined {
  const loose = (text: string) =>
    text
      .toLowerCase()
      .replace(/\s|^\//g, '')
      .replaceAll('/', '.')
      .replaceAll('(1).', '.');
  const near = variables.filter((it) => loose(it.name) === loose(name));
  return near.length === 1 ? near[0] : near.find((it) => it.name === name);
}

/** Opens the named array, or with no name the only one. */
export function openVariable(
  path: string,
  variables: readonly Variable[],
  name?: string,
): Promise<Stored> {
  const numeric = variables.filter(({ open }) => open);
  const only = numeric.length === 1 ? numeric[0] : undefined;
  const found = name === undefined ? only : findVariable(variables, name);
  if (found?.open) return found.open();
  if (found) throw refusal(`${path}:${name}`, `it is of type ${found.type}, not numbers.`);
  if (numeric.length === 0) {
    const types = listed([...new Set(variables.map(({ type }) => type))]);
    throw refusal(path, `it holds no array of numbers${types && `, only ${types}`}.`);
  }
  if (name === undefined) {
    const advice = `Name one, as in ${path}:${numeric[0].name}`;
    throw refusal(path, `it holds several arrays: ${variableList(numeric)}. ${advice}`);
  }
  if (only?.name === '')
    throw refusal(path, `it holds one array and no variables, so leave out ${quote(`:${name}`)}.`);
  const inside = numeric.filter((it) =>
    ['.', '{', '(', '/'].some((c) => it.name.startsWith(name + c)),
  );
  if (inside.length > 0)
    throw refusal(`${path}:${name}`, `it is not an array. It holds ${variableList(inside)}.`);
  const hint = suggestion(
    name,
    numeric.map((it) => it.name),
  );
  throw refusal(path, `it has no ${quote(name)}.${hint} It holds ${variableList(numeric)}.`);
}
