import type { Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, ProxfleetError, type Run } from '@proxfleet/core/internal';
import {
  block,
  dividesBy,
  ShardedOperator,
  workOf,
  type Operator,
} from '@proxfleet/operators/internal';
import { cut, placesOf } from '../routines/line.js';
import { linearMap } from './maps/linear.js';
import { plainMap } from './maps/plain.js';
import { proxGradientMap } from './maps/prox-gradient.js';
import type { FixedPointProblem, MapSpec, WorkingMap } from './problem.js';

export interface MapDivision {
  partition: 'maps' | 'rows';
  reason: string;
  /** By maps: for each, the place on the line whose rank gets it. */
  places: number[];
  work: number;
}

/** By rows each product costs a round, which only this much work in it makes up for. */
const LARGE = 200_000;

export function divideMaps(
  { maps, size }: FixedPointProblem,
  asked?: MapDivision['partition'],
): MapDivision {
  const works = maps.map((map) => 4 * size + ('operator' in map ? 2 * workOf(map.operator) : 0));
  const work = works.reduce((sum, more) => sum + more);
  const sweep = maps.find(({ type }) => type === 'gauss-seidel' || type === 'sor');
  if (sweep && asked === 'rows') {
    const message = `partition: the sweep of ${sweep.name} is serial, so it needs all its rows. Use maps.`;
    throw new ProxfleetError('input', message);
  }
  const divisible = maps.every((map) => !('operator' in map) || dividesBy(map.operator, 'rows'));
  const large = !sweep && divisible && work / maps.length > LARGE + 40 * size;
  const reason = large ? 'the matrices are large' : 'the maps are small, or do not divide';
  return {
    partition: asked ?? (large ? 'rows' : 'maps'),
    reason: asked ? 'the job asks for it' : reason,
    places: placesOf(works),
    work,
  };
}

/** What a run of the line holds: for each map, whether it has it, and its rows of the matrix. */
export function shareOfMaps(
  { maps }: FixedPointProblem,
  { partition, places }: MapDivision,
  run: Run,
): { mine: boolean; local?: Operator }[] {
  return maps.map((map, k) => {
    const mine = partition === 'rows' || (run[0] <= places[k] && places[k] < run[1]);
    if (!('operator' in map)) return { mine };
    const { rows } = map.operator;
    const [from, to] = partition === 'rows' ? cut(rows, run) : [0, mine ? rows : 0];
    return { mine, local: block(map.operator, 'rows', from, to) };
  });
}

/** Collective. This rank's maps, by their places in the problem. */
export function workingMaps(
  problem: FixedPointProblem,
  division: MapDivision,
  comm: Communicator,
  run: Run,
): Map<number, WorkingMap> {
  function make(spec: MapSpec, local?: Operator): WorkingMap {
    if (spec.type === 'own') return plainMap(spec.map, problem.size);
    if (spec.type === 'projection')
      return plainMap({ apply: (u, out) => spec.set.project(u, out) }, problem.size);
    const { rows } = spec.operator;
    const sharding =
      division.partition === 'rows'
        ? { comm, axis: 'rows' as const, shard: new IndexMap(rows, [cut(rows, run)]) }
        : undefined;
    const A = new ShardedOperator(local ?? spec.operator, sharding);
    return spec.type === 'prox-gradient' ? proxGradientMap(spec, A) : linearMap(spec, A);
  }
  const shares = [...shareOfMaps(problem, division, run).entries()].filter(([, { mine }]) => mine);
  return new Map(shares.map(([k, { local }]) => [k, make(problem.maps[k], local)]));
}
