import type { Communicator } from '@proxfleet/collectives/internal';
import {
  beginRegression,
  chooseRegressionMethod,
  type RegressionTraits,
} from '@proxfleet/solvers/internal';
import { shardSystem, type SystemShard } from '../inputs/system-shard.js';
import type { RankRun, RankSettings } from '../kind.js';

/** What the ranks of a node get for a regression job. */
export interface RegressionInput {
  kind: 'regression';
  traits: RegressionTraits & { intercept: boolean; standardize: boolean };
  method: string;
  system: SystemShard;
  target: Float64Array;
  settings: Omit<Parameters<typeof beginRegression>[2], keyof RankSettings>;
}

export async function beginRegressionRank(
  comm: Communicator,
  input: RegressionInput,
  settings: RankSettings,
): Promise<RankRun> {
  const { traits, target } = input;
  const { operator, stored } = await shardSystem(comm, input.system);
  const method = chooseRegressionMethod(traits, input.method);
  const run = beginRegression(
    method,
    { ...traits, operator, stored, target },
    { ...input.settings, ...settings },
  );
  return {
    iteration: run.iteration,
    conclude(point) {
      const { x, notes, ...details } = run.conclude(point);
      return {
        x: operator.domain.save(x),
        shape: [traits.columns],
        complex: traits.complex,
        details,
        notes,
      };
    },
  };
}
