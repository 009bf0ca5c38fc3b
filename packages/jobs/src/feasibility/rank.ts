import type { Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import {
  chooseFeasibilityMethod,
  FeasibilityRun,
  type FeasibilityDivision,
} from '@proxfleet/solvers/internal';
import { heldOperators, type Held } from '../inputs/shelf.js';
import { runOfRank, withDistances } from '../inputs/shelved.js';
import type { RankRun, RankSettings } from '../kind.js';
import { buildFeasibility, type FeasibilityRecipe } from './recipe.js';

/** What the ranks of a node get for a feasibility job. */
export interface FeasibilityInput {
  kind: 'feasibility';
  method: string;
  options: Record<string, unknown>;
  division: FeasibilityDivision;
  recipe: FeasibilityRecipe;
  held: Held[];
  /** The node's part of the division's line. */
  run: Run;
  start?: Float64Array;
}

export async function beginFeasibilityRank(
  comm: Communicator,
  input: FeasibilityInput,
  settings: RankSettings,
): Promise<RankRun> {
  const problem = await buildFeasibility(input.recipe, heldOperators(input.held));
  const method = chooseFeasibilityMethod(problem, input.method);
  const run = runOfRank(comm, input.run);
  return withDistances(new FeasibilityRun(problem, comm, { ...input, ...settings, method, run }));
}
