import type { Communicator } from '@proxfleet/collectives';
import { IndexMap, type Axis, type Matrix, type Run } from '@proxfleet/core';
import {
  columnStatistics,
  complexified,
  complexOperator,
  ShardedOperator,
  StoredShard,
} from '@proxfleet/operators';
import { beginRegression, chooseRegressionMethod, type RegressionTraits } from '@proxfleet/solvers';
import { buildOperator, type OperatorRecipe } from '../inputs/operator-recipe.js';
import { blockOf } from '../inputs/own-operator.js';
import { heldOperators, type Held } from '../inputs/shelf.js';
import type { RankRun, RankSettings } from '../kind.js';

/** What the ranks of a node get for a regression job. */
export interface RegressionInput {
  kind: 'regression';
  traits: RegressionTraits & { intercept: boolean; standardize: boolean };
  method: string;
  axis: Axis;
  /** The node's shard, as one real matrix or as a real and an imaginary part; or an operator. */
  matrix: { parts: Matrix[]; runs: readonly Run[] } | { recipe: OperatorRecipe; held: Held[] };
  target: Float64Array;
  settings: Omit<Parameters<typeof beginRegression>[2], keyof RankSettings>;
}

export async function beginRegressionRank(
  comm: Communicator,
  input: RegressionInput,
  settings: RankSettings,
): Promise<RankRun> {
  const { traits, target } = input;
  const { operator, stored } = await operatorOf(comm, input);
  const method = chooseRegressionMethod(traits, input.method);
  const run = beginRegression(
    method,
    { ...traits, operator, stored, target },
    { ...input.settings, ...settings },
  );
  return {
    iteration: run.iteration,
    conclude(point) {
      const { x, ...details } = run.conclude(point);
      return {
        x: operator.domain.save(x),
        shape: [traits.columns],
        complex: traits.complex,
        details,
      };
    },
  };
}

async function operatorOf(
  comm: Communicator,
  { matrix, axis, traits }: RegressionInput,
): Promise<{ operator: ShardedOperator; stored?: StoredShard }> {
  if ('recipe' in matrix) {
    const whole = await buildOperator(matrix.recipe, heldOperators(matrix.held));
    const { local, sharding } = blockOf(whole, axis, comm);
    return {
      operator: new ShardedOperator(
        traits.complex && !local.complex ? complexified(local) : local,
        sharding,
      ),
    };
  }
  const held = new IndexMap(traits[axis], matrix.runs);
  const shards = matrix.parts.map((part) => new StoredShard(part, axis, comm, held));
  const [real, imaginary] = shards.map(({ operator }) => operator);
  const { sharding } = shards[0];
  if (!traits.complex) return { operator: new ShardedOperator(real, sharding), stored: shards[0] };
  // The statistics are taken only because they refuse NaN and ∞.
  for (const { operator } of shards) {
    columnStatistics(operator, new ShardedOperator(operator, sharding), {
      rows: traits.rows,
      spread: false,
    });
  }
  return {
    operator: new ShardedOperator(
      imaginary ? complexOperator(real, imaginary) : complexified(real),
      sharding,
    ),
  };
}
