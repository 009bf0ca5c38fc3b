import type { Communicator } from '@proxfleet/collectives/internal';
import { columnStatistics } from '@proxfleet/operators/internal';
import { beginPursuit, choosePursuitMethod } from '@proxfleet/solvers/internal';
import { shardSystem, type SystemShard } from '../inputs/system-shard.js';
import type { RankRun, RankSettings } from '../kind.js';

/** What the ranks of a node get for a basis-pursuit job. */
export interface PursuitInput {
  kind: 'basis-pursuit';
  method: string;
  system: SystemShard;
  parts: Omit<Parameters<typeof beginPursuit>[1], 'operator' | 'stored'>;
  options: Record<string, unknown>;
  start?: Float64Array;
}

export async function beginPursuitRank(
  comm: Communicator,
  { system, parts, options, start, ...input }: PursuitInput,
  settings: RankSettings,
): Promise<RankRun> {
  const { rows, columns, complex } = system.shape;
  const { operator, stored } = await shardSystem(comm, system);
  // The statistics are taken only because they refuse NaN and ∞.
  if (stored) columnStatistics(stored.operator, operator, { rows, spread: false });
  const run = beginPursuit(
    choosePursuitMethod({ ...system.shape, penalty: parts.penalty }, input.method),
    { ...parts, operator, stored: stored?.operator },
    { ...settings, options, start },
  );
  return {
    iteration: run.iteration,
    conclude(x) {
      const { notes, ...details } = run.conclude(x);
      const distance = Math.max(0, details.misfit - parts.noise);
      return {
        x: operator.domain.save(x),
        shape: [columns],
        complex,
        details: { ...details, distances: [{ constraint: '‖Ax − b‖ ≤ noise', distance }] },
        notes,
      };
    },
  };
}
