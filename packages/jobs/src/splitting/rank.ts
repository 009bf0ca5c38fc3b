import type { Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { chooseSplitMethod, parseOptions, type Partition } from '@proxfleet/solvers/internal';
import { heldOperators, type Held } from '../inputs/shelf.js';
import { runOfRank } from '../inputs/shelved.js';
import type { RankRun, RankSettings } from '../kind.js';
import { buildProblem, type ProblemRecipe } from './recipe.js';

/** What the ranks of a node get for a composite or a multi-block job. */
export interface SplitInput {
  kind: 'composite' | 'multi-block';
  method: string;
  options: Record<string, unknown>;
  partition?: Partition;
  recipe: ProblemRecipe;
  held: Held[];
  /** The node's part of the plan's line. */
  run: Run;
  start?: Float64Array;
}

export async function beginSplitRank(
  comm: Communicator,
  input: SplitInput,
  settings: RankSettings,
): Promise<RankRun> {
  const problem = await buildProblem(input.recipe, heldOperators(input.held));
  const method = chooseSplitMethod(input.kind, problem, input.method);
  const plan = method.plan(problem, parseOptions(method, input.options), input.partition);
  const run = runOfRank(comm, input.run);
  const iteration = plan.begin(comm, run, { ...settings, start: input.start });
  return {
    iteration,
    conclude(x) {
      const distances = iteration.distances?.(x) ?? [];
      return {
        x: iteration.domain.save(x),
        shape: [problem.size],
        complex: false,
        details: {
          ...(input.kind === 'multi-block' && { blocks: input.recipe.blocks }),
          ...(distances.length > 0 && { distances }),
        },
      };
    },
  };
}
