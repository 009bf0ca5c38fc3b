import { ProxfleetError } from '@proxfleet/core';
import type { Operator } from '@proxfleet/operators';
import {
  groupNorms,
  huber,
  isotropic,
  l1,
  l2,
  squaredL2,
  totalVariation,
  type Entries,
  type ProxFunction,
} from '@proxfleet/prox/internal';
import { isCode } from '../schema/arrays.js';
import type { BuiltInFunction } from '../schema/functions.js';
import { inField, readReal } from './field.js';
import { openOwn, type Own } from './own-operator.js';
import type { Shelf } from './shelf.js';

/** A job's function with its arrays read, as plain data that a rank can build on. */
export type FunctionRecipe = { name: string } & (
  | Exclude<BuiltInFunction, { type: 'l1' | 'group' | 'isotropic' }>
  | { type: 'l1'; weight: Entries }
  | { type: 'group'; weight: number; groups: number[][]; weights: Float64Array; size: number }
  | { type: 'isotropic'; weight: number; components: number }
  | { type: 'own'; own: Own<ProxFunction> }
);

/** The function acts on the result of `operator`. */
export async function readFunction(
  name: string,
  input: BuiltInFunction | ProxFunction | URL,
  { rows, structure }: Operator,
  shelf: Shelf,
): Promise<FunctionRecipe> {
  if (isCode(input)) return { name, type: 'own', own: shelf.own(input as ProxFunction | URL) };
  const given = input as BuiltInFunction;
  if (given.type === 'l1') {
    const weight =
      typeof given.weight === 'number'
        ? given.weight
        : await readReal(`${name}.weight`, given.weight, rows, shelf);
    return { ...given, name, weight };
  }
  if (given.type === 'group') {
    const { groups, weights: listed = groups.map(({ length }) => Math.sqrt(length)) } = given;
    const weights = await readReal(`${name}.weights`, listed, groups.length, shelf);
    return { ...given, name, weights, size: rows };
  }
  if (given.type !== 'isotropic') return { ...given, name };
  const components =
    given.components ?? (structure?.type === 'gradient' ? structure.shape.length : undefined);
  if (components && rows % components === 0) return { ...given, name, components };
  const cause = components
    ? `${rows} entries do not fall into runs of ${components}`
    : 'it is required unless the operator is a gradient';
  throw new ProxfleetError('input', `${name}.components: ${cause}.`);
}

/** Functions that add up to the recipe's: one, unless groups overlap. */
export async function buildFunctions(recipe: FunctionRecipe): Promise<ProxFunction[]> {
  if (recipe.type === 'own') return [await openOwn(recipe.own, 'function', ['value', 'prox'])];
  return inField(recipe.name, () => {
    switch (recipe.type) {
      case 'squared-l2':
        return [squaredL2(recipe.weight)];
      case 'l1':
        return [l1(recipe.weight)];
      case 'l2':
        return [l2(recipe.weight)];
      case 'huber':
        return [huber(recipe.delta, recipe.weight)];
      case 'isotropic':
        return [isotropic(recipe.components, recipe.weight)];
      case 'total-variation':
        return [totalVariation(recipe.weight)];
      case 'group':
        return groupNorms(
          recipe.size,
          recipe.groups.map((indices, k) => ({
            indices,
            weight: recipe.weight * recipe.weights[k],
          })),
        );
    }
  });
}
