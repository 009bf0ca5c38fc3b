import type { Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { ParallelViscosity, workingMaps, type MapDivision } from '@proxfleet/solvers/internal';
import { heldOperators, type Held } from '../inputs/shelf.js';
import { runOfRank, withDistances } from '../inputs/shelved.js';
import type { RankRun, RankSettings } from '../kind.js';
import { buildFixedPoint, type FixedPointRecipe } from './recipe.js';

/** What the ranks of a node get for a fixed-point job. */
export interface FixedPointInput {
  kind: 'fixed-point';
  method: string;
  options: Record<string, unknown>;
  division: MapDivision;
  recipe: FixedPointRecipe;
  held: Held[];
  /** The node's part of the division's line. */
  run: Run;
  start?: Float64Array;
}

export async function beginFixedPointRank(
  comm: Communicator,
  input: FixedPointInput,
  { saved }: RankSettings,
): Promise<RankRun> {
  const problem = await buildFixedPoint(input.recipe, heldOperators(input.held));
  const maps = workingMaps(problem, input.division, comm, runOfRank(comm, input.run));
  const dealt = input.division.partition === 'maps';
  return withDistances(new ParallelViscosity(problem, comm, { ...input, saved, maps, dealt }));
}
