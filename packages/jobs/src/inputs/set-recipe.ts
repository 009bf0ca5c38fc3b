import {
  ball,
  box,
  ellipsoid,
  halfspace,
  hyperplane,
  l1Ball,
  point,
  simplex,
  sparse,
  type ConstraintSet,
  type Entries,
  type LevelSet,
} from '@proxfleet/prox/internal';
import type { Region } from '@proxfleet/solvers/internal';
import { isCode, type VectorInput } from '../schema/arrays.js';
import type { BuiltInSet } from '../schema/functions.js';
import { inField, readReal } from './field.js';
import { openOwn, type Own } from './own-operator.js';
import type { Shelf } from './shelf.js';

/** A job's set with its arrays read, as plain data that a rank can build on. */
export type SetRecipe = { name: string } & (
  | Extract<BuiltInSet, { type: 'simplex' | 'sparse' }>
  | { type: 'box'; lower: Entries; upper: Entries }
  | { type: 'ball' | 'l1-ball'; center: Entries; radius: number }
  | { type: 'halfspace' | 'hyperplane'; normal: Float64Array; offset: number }
  | { type: 'point'; value: Entries }
  | { type: 'ellipsoid'; center: Entries; weights: Float64Array }
  | { type: 'own'; own: Own<ConstraintSet> }
);

type SetInput = BuiltInSet | ConstraintSet | LevelSet | URL;
type Bound = Extract<BuiltInSet, { type: 'box' }>['lower'];

/** The set holds vectors of `length` entries. */
export async function readSet(
  name: string,
  input: SetInput,
  length: number,
  shelf: Shelf,
): Promise<SetRecipe> {
  if (isCode(input)) return { name, type: 'own', own: shelf.own(input as ConstraintSet | URL) };
  const given = input as BuiltInSet;
  const vector = (key: string, field: VectorInput) =>
    readReal(`${name}.${key}`, field, length, shelf);
  const entries = async (key: string, field: VectorInput) =>
    typeof field === 'number' ? field : vector(key, field);
  const bound = (key: string, field: Bound, missing: number) =>
    entries(key, Array.isArray(field) ? field.map((it) => it ?? missing) : (field ?? missing));
  switch (given.type) {
    case 'simplex':
    case 'sparse':
      return { ...given, name };
    case 'box': {
      const lower = await bound('lower', given.lower, -Infinity);
      return { ...given, name, lower, upper: await bound('upper', given.upper, Infinity) };
    }
    case 'ball':
    case 'l1-ball':
      return { ...given, name, center: await entries('center', given.center) };
    case 'halfspace':
    case 'hyperplane':
      return { ...given, name, normal: await vector('normal', given.normal) };
    case 'point':
      return { ...given, name, value: await entries('value', given.value) };
    case 'ellipsoid': {
      const center = await entries('center', given.center);
      return { ...given, name, center, weights: await vector('weights', given.weights) };
    }
  }
}

export async function buildSet(recipe: SetRecipe): Promise<ConstraintSet> {
  if (recipe.type === 'own') return openOwn(recipe.own, 'set', ['project']);
  return inField(recipe.name, () => {
    switch (recipe.type) {
      case 'box':
        return box(recipe.lower, recipe.upper);
      case 'ball':
        return ball(recipe.radius, recipe.center);
      case 'l1-ball':
        return l1Ball(recipe.radius, recipe.center);
      case 'halfspace':
        return halfspace(recipe.normal, recipe.offset);
      case 'hyperplane':
        return hyperplane(recipe.normal, recipe.offset);
      case 'point':
        return point(recipe.value);
      case 'simplex':
        return simplex(recipe.total);
      case 'ellipsoid':
        return ellipsoid(recipe.weights, recipe.center);
      case 'sparse':
        return sparse(recipe.nonzeros);
    }
  });
}

/** The same, but a caller's set may have a `value` and a `subgradient` in place of `project`. */
export async function buildRegion(recipe: SetRecipe): Promise<Region> {
  if (recipe.type !== 'own') return buildSet(recipe);
  const own = await openOwn<Region & Partial<LevelSet>>(recipe.own, 'set', []);
  if (!own.subgradient) return buildSet(recipe);
  const level = await openOwn(own as LevelSet, 'set', ['value', 'subgradient']);
  return { level, project: own.project?.bind(own) };
}

/** The fields of a set that may show the length of its vectors. */
export function vectorsOf(input: SetInput): unknown[] {
  return isCode(input) ? [] : Object.values(input);
}
