import { ProxfleetError } from '@proxfleet/core';
import * as library from '@proxfleet/operators/internal';
import type { Operator } from '@proxfleet/operators';
import type { VectorInput } from '../schema/arrays.js';
import type { TransformInput } from '../schema/operators.js';
import { readFinite } from './field.js';
import type { Shelf } from './shelf.js';

type Resolved<Input> = Input extends unknown
  ? Omit<Input, 'size' | 'shape' | 'rows'> & { shape: number[]; rows?: Float64Array }
  : never;

/** A built-in transform with its shape settled, and its rows as indices. */
export type TransformRecipe = Resolved<TransformInput>;

export async function readTransform(
  name: string,
  { size, shape: given, rows, ...rest }: TransformInput,
  shelf: Shelf,
): Promise<TransformRecipe> {
  const shape = given ?? (size === undefined ? undefined : [size]);
  if (!shape) throw new ProxfleetError('input', `${name} needs a size, or a shape.`);
  const entries = shape.reduce((product, length) => product * length);
  if (size !== undefined && size !== entries) {
    const message = `${name}.size is ${size}, but its shape has ${entries} entries.`;
    throw new ProxfleetError('input', message);
  }
  const kept = rows === undefined ? rows : await readRows(`${name}.rows`, rows, entries, shelf);
  if ('real' in rest && rest.real) shelf.shapes.push([kept?.length ?? entries, 2]);
  return { ...rest, shape, rows: kept };
}

/** Takes indices from 0, or a mask with a 0 or a 1 for each of the `entries`. */
async function readRows(
  name: string,
  input: VectorInput,
  entries: number,
  shelf: Shelf,
): Promise<Float64Array> {
  const refusal = (cause: string) => new ProxfleetError('input', `${name} ${cause}.`);
  if (typeof input === 'number')
    throw refusal('is one number, but must list the rows to keep, or name a file that does');
  const values = await readFinite(name, input, undefined, shelf);
  // Zeros and ones alone are a list of indices only where it need not repeat one.
  const isMask = values.length > 2 && values.every((value) => value === 0 || value === 1);
  if (isMask && values.length !== entries)
    throw refusal(`is a mask of ${values.length} entries, but the transform has ${entries} rows`);
  const rows = isMask ? values.map((_, k) => k).filter((k) => values[k] === 1) : values;
  if (rows.length === 0) throw refusal('keeps no row');
  const wrong = rows.findIndex((row) => !Number.isInteger(row) || row < 0 || row >= entries);
  if (wrong < 0) return rows;
  const rule = `a row is a whole number from 0 to ${entries - 1}`;
  const hint = rows[wrong] === entries ? '. If these count from 1, subtract 1 from each' : '';
  throw refusal(`holds ${rows[wrong]} at entry ${wrong + 1} (counting from 1), but ${rule}${hint}`);
}

export function buildTransform(recipe: TransformRecipe): Operator {
  if ('real' in recipe && recipe.real) return library.realFourier(recipe.shape, recipe);
  const whole = wholeTransform(recipe);
  const { rows } = recipe;
  return rows ? library.compose(library.restriction(whole.rows, rows), whole) : whole;
}

function wholeTransform(recipe: TransformRecipe): Operator {
  switch (recipe.type) {
    case 'dct':
      return library.dct(recipe.shape, recipe);
    case 'fourier':
    case 'fft':
      return library.fourier(recipe.shape, recipe);
    case 'wavelet':
      return library.wavelet(recipe.shape, recipe);
  }
}
