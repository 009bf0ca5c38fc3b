import { ProxfleetError } from '@proxfleet/core';
import type { Operator } from '@proxfleet/operators';
import type { FixedPointMap, FixedPointProblem, MapSpec } from '@proxfleet/solvers/internal';
import { readFinite } from '../inputs/field.js';
import { buildOperator, type OperatorRecipe } from '../inputs/operator-recipe.js';
import { openOwn, type Own } from '../inputs/own-operator.js';
import { buildSet, readSet, vectorsOf, type SetRecipe } from '../inputs/set-recipe.js';
import type { Shelf } from '../inputs/shelf.js';
import {
  actingOn,
  firstLength,
  readOperators,
  readPoint,
  type ReadOperator,
} from '../inputs/shelved.js';
import { isCode } from '../schema/arrays.js';
import type { BuiltInMap, FixedPointJob } from './schema.js';

type SystemMap = Exclude<BuiltInMap, { type: 'projection' }>;
type Settings<Map> = Map extends SystemMap ? Omit<Map, 'matrix' | 'target'> : never;

type MapRecipe = { name: string } & (
  | (Settings<SystemMap> & { operator: OperatorRecipe; target: Float64Array })
  | { type: 'projection'; set: SetRecipe }
  | { type: 'own'; own: Own<FixedPointMap> }
);

/** The job in plain data that a rank can build on. */
export interface FixedPointRecipe {
  size: number;
  maps: MapRecipe[];
  nearest?: Float64Array;
}

export async function readFixedPoint(job: FixedPointJob, shelf: Shelf): Promise<FixedPointRecipe> {
  const builtIn = job.maps.map((map) => (isCode(map) ? undefined : (map as BuiltInMap)));
  const inputs = builtIn.map((map) => (map && 'matrix' in map ? map.matrix : undefined));
  const [shared] = await readOperators(() => 'matrix', [job.matrix], shelf);
  const matrices = await readOperators((k) => `maps[${k}].matrix`, inputs, shelf);
  const inSets = builtIn.flatMap((map) => (map?.type === 'projection' ? vectorsOf(map.set) : []));
  const size =
    job.size ??
    (shared ?? matrices.find(Boolean))?.shape.columns ??
    (await firstLength([job.nearest, job.start, ...inSets], shelf));
  if (!size) throw new ProxfleetError('input', 'size: it is required, as no map shows it.');

  const maps: MapRecipe[] = [];
  for (const [k, map] of builtIn.entries()) {
    const name = `maps[${k}]`;
    if (!map) {
      maps.push({ name, type: 'own', own: shelf.own(job.maps[k] as FixedPointMap | URL) });
    } else if (map.type === 'projection') {
      maps.push({ ...map, name, set: await readSet(`${name}.set`, map.set, size, shelf) });
    } else {
      const matrix = matrices[k] ?? shared;
      if (!matrix) throw new ProxfleetError('input', `${name}.matrix: it is required.`);
      const system = await actingOn(size, name, matrix, shelf);
      maps.push(await readSystem(name, { target: job.target, ...map }, system, shelf));
    }
  }
  return { size, maps, nearest: await readPoint('nearest', job.nearest, size, shelf) };
}

async function readSystem(
  name: string,
  map: SystemMap,
  { recipe, shape }: ReadOperator,
  shelf: Shelf,
): Promise<MapRecipe> {
  const refusal = (cause: string) => new ProxfleetError('input', `${name}${cause}.`);
  if (map.target === undefined) throw refusal('.target: it is required');
  if (map.type !== 'prox-gradient' && recipe.type !== 'stored')
    throw refusal(
      `: ${map.type} reads the entries of its matrix, so that must be a list or a file`,
    );
  if (map.type !== 'prox-gradient' && shape.rows !== shape.columns)
    throw refusal(`: ${map.type} needs a square matrix, not ${shape.rows} × ${shape.columns}`);
  const target = await readFinite(`${name}.target`, map.target, shape.rows, shelf);
  const read = { ...map, name, matrix: undefined, operator: recipe, target };
  return read;
}

/** `stored` is as for `buildOperator`. */
export async function buildFixedPoint(
  recipe: FixedPointRecipe,
  stored: readonly Operator[],
): Promise<FixedPointProblem> {
  const maps = recipe.maps.map(async (map): Promise<MapSpec> => {
    if (map.type === 'own') return { ...map, map: await openOwn(map.own, 'map', ['apply']) };
    if (map.type === 'projection') return { ...map, set: await buildSet(map.set) };
    return { ...map, operator: await buildOperator(map.operator, stored) };
  });
  return { ...recipe, maps: await Promise.all(maps) };
}
