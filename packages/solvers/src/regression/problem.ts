import type { Adjustment, Shrinkage } from '@proxfleet/kernels';
import type { ShardedOperator, StoredShard } from '@proxfleet/operators';
import type * as z from 'zod';
import type { penaltySchema } from './settings.js';

export type Penalty = z.output<typeof penaltySchema>;

/** A stored matrix behind the operator, for methods that work with single columns. */
export interface Columns {
  shard: StoredShard;
  /** Turns this rank's stored columns into the operator's. */
  adjustment: Adjustment;
  /** For each of this rank's columns: its squared norm once adjusted, and its stored entries. */
  squares: Float64Array;
  entries: Float64Array;
}

/** Minimise ½‖operator·x − target‖² + lambda·penalty(x), as one rank sees it. */
export interface RegressionProblem {
  operator: ShardedOperator;
  columns?: Columns;
  target: Float64Array;
  /** ‖target‖ over all ranks. */
  targetNorm: number;
  /** operatorᵀ·target, worked out on first use. Collective. */
  correlations(): Float64Array;
  penalty: Penalty;
  lambda: number;
  positive: boolean;
}

/** The weight of ‖x‖₁ in the penalty. */
export function l1Share(penalty: Penalty): number {
  return penalty.type === 'elastic-net' ? penalty.l1Ratio : 1;
}

/** The convex part of lambda·penalty. */
export function shrinkageOf({ penalty, lambda, positive }: RegressionProblem): Shrinkage {
  const share = l1Share(penalty);
  return { l1: lambda * share, ridge: lambda * (1 - share), positive };
}
