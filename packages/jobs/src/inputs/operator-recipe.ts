import { ProxfleetError } from '@proxfleet/core';
import { readArray, type FileReference } from '@proxfleet/formats';
import * as library from '@proxfleet/operators/internal';
import type { Boundary, Operator } from '@proxfleet/operators/internal';
import { isCode, type VectorInput } from '../schema/arrays.js';
import {
  isStored,
  type Combination,
  type OperatorInput,
  type SimpleOperator,
} from '../schema/operators.js';
import { inField, readFinite } from './field.js';
import { openOwn, type Own } from './own-operator.js';
import type { Shelf } from './shelf.js';
import { buildTransform, readTransform, type TransformRecipe } from './transform-recipe.js';

type Kernel = { shape: number[]; values: Float64Array };

/** A job's operator with its small arrays read, as plain data that a rank can build on. */
export type OperatorRecipe = { name: string } & (
  | Extract<SimpleOperator, { type: 'identity' | 'gradient' }>
  | TransformRecipe
  | { type: 'diagonal'; values: Float64Array }
  | { type: 'convolution'; shape: number[]; kernel: Kernel; boundary: Boundary }
  | {
      type: 'stacked-convolution';
      shape: number[];
      kernels: Kernel;
      boundary: Boundary;
      summed: boolean;
    }
  | { type: 'radon'; shape: number[]; angles: Float64Array; bins?: number }
  | { type: 'restriction'; size: number; indices: Float64Array }
  | { type: 'scaled'; factor: number; operator: OperatorRecipe }
  | { type: 'adjoint'; operator: OperatorRecipe }
  | { type: 'sum' | 'compose' | 'hstack' | 'vstack'; operators: OperatorRecipe[] }
  | { type: 'stored'; index: number }
  | { type: 'own'; own: Own<Operator> }
);

const MOST_ANGLES = 1_000_000;

/** `name` is the operator's place in the job. Its stored matrices go on the shelf. */
export async function readOperator(
  name: string,
  input: OperatorInput,
  shelf: Shelf,
): Promise<OperatorRecipe> {
  if (isStored(input)) return { name, type: 'stored', index: await shelf.add(name, input) };
  if (isCode(input)) return { name, type: 'own', own: shelf.own(input as Operator | URL) };
  const given = input as SimpleOperator | Combination<OperatorInput>;
  const read = (key: string, vector: VectorInput, length?: number) =>
    readFinite(`${name}.${key}`, vector, length, shelf);
  if ('shape' in given && given.shape) shelf.shapes.push(given.shape);
  switch (given.type) {
    case 'identity':
    case 'gradient':
      return { ...given, name };
    case 'dct':
    case 'fourier':
    case 'fft':
    case 'wavelet':
      return { ...(await readTransform(name, given, shelf)), name };
    case 'diagonal':
      return { ...given, name, values: await read('values', given.values, given.size) };
    case 'restriction':
      return { ...given, name, indices: await read('indices', given.indices) };
    case 'convolution':
      return { ...given, name, kernel: await readKernel(`${name}.kernel`, given.kernel, shelf) };
    case 'stacked-convolution': {
      const kernels = await readKernel(`${name}.kernels`, given.kernels, shelf);
      shelf.shapes.push([kernels.shape[0], ...given.shape]);
      return { ...given, name, kernels };
    }
    case 'radon': {
      const degrees =
        typeof given.angles === 'number'
          ? evenAngles(name, given.angles)
          : await read('angles', given.angles);
      const recipe = { ...given, name, angles: degrees.map((angle) => (angle * Math.PI) / 180) };
      const { rows } = await buildOperator(recipe, []);
      shelf.shapes.push([degrees.length, rows / degrees.length]);
      return recipe;
    }
    case 'scaled':
    case 'adjoint':
      return {
        ...given,
        name,
        operator: await readOperator(`${name}.operator`, given.operator, shelf),
      };
    case 'sum':
    case 'compose':
    case 'hstack':
    case 'vstack': {
      const operators: OperatorRecipe[] = [];
      for (const [k, part] of given.operators.entries())
        operators.push(await readOperator(`${name}.operators[${k}]`, part, shelf));
      return { ...given, name, operators };
    }
  }
}

function evenAngles(name: string, count: number): Float64Array {
  if (Number.isInteger(count) && count >= 1 && count <= MOST_ANGLES)
    return Float64Array.from({ length: count }, (_, k) => (180 * k) / count);
  const rule = `a list of angles in degrees, or their number, from 1 to ${MOST_ANGLES}`;
  throw new ProxfleetError('input', `${name}.angles is ${count}, but must be ${rule}.`);
}

async function readKernel(
  name: string,
  input: FileReference | unknown[],
  { signal }: Shelf,
): Promise<Kernel> {
  if (Array.isArray(input)) {
    const shape: number[] = [];
    let level: unknown[] = [input];
    for (; Array.isArray(level[0]); level = level.flat()) {
      const { length } = level[0];
      if (level.some((list) => (list as unknown[]).length !== length))
        throw new ProxfleetError('input', `${name} has rows of different lengths.`);
      shape.push(length);
    }
    return { shape, values: Float64Array.from(level as number[]) };
  }
  const { shape } = await readArray(input, { signal });
  return { shape, values: await readFinite(name, input, undefined, { signal, shapes: [shape] }) };
}

/** `stored` holds the shelf's stand-ins on the main thread, and the loaded matrices on a rank. */
export async function buildOperator(
  recipe: OperatorRecipe,
  stored: readonly Operator[],
): Promise<Operator> {
  if (recipe.type === 'own')
    return openOwn(recipe.own, 'operator', ['rows', 'columns', 'apply', 'applyAdjoint']);
  const inner =
    'operators' in recipe ? recipe.operators : 'operator' in recipe ? [recipe.operator] : [];
  const parts = await Promise.all(inner.map((part) => buildOperator(part, stored)));
  return inField(recipe.name, () => {
    switch (recipe.type) {
      case 'stored':
        return stored[recipe.index];
      case 'identity':
        return library.identity(recipe.size);
      case 'diagonal':
        return library.diagonal(recipe.values);
      case 'gradient':
        return library.gradient(recipe.shape);
      case 'convolution':
        return library.convolution(recipe.shape, fitted(recipe), recipe.boundary);
      case 'stacked-convolution':
        return library.stackedConvolution(recipe.shape, recipe.kernels, recipe);
      case 'radon':
        return library.radon(recipe.shape, recipe.angles, recipe.bins);
      case 'restriction':
        return library.restriction(recipe.size, recipe.indices);
      case 'dct':
      case 'fourier':
      case 'fft':
      case 'wavelet':
        return buildTransform(recipe);
      case 'adjoint':
        return library.adjoint(parts[0]);
      case 'scaled':
        return library.scaled(recipe.factor, parts[0]);
      case 'sum':
      case 'compose':
      case 'hstack':
      case 'vstack':
        return COMBINE[recipe.type](...parts);
    }
  });
}

const COMBINE = {
  sum: library.sum,
  compose: library.compose,
  hstack: library.hstack,
  vstack: library.vstack,
};

/** Tables and MAT-files give a vector two axes. */
function fitted({ shape, kernel }: { shape: number[]; kernel: Kernel }): Kernel {
  const { length } = kernel.values;
  return shape.length === 1 && kernel.shape.includes(length)
    ? { ...kernel, shape: [length] }
    : kernel;
}
