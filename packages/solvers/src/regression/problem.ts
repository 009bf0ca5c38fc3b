import { kernels, type Adjustment, type Shrinkage } from '@proxfleet/kernels/internal';
import type { ShardedOperator, StoredShard } from '@proxfleet/operators/internal';
import { lp, magnitude, scad, type ConcavePenalty, type EntryKind } from '@proxfleet/prox/internal';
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
  /** ‖operator‖², from below and to about eight digits, worked out on first use. Collective. */
  squaredNorm(): number;
  penalty: Penalty;
  lambda: number;
  /** For a method on the ball: ‖x‖₁ ≤ radius takes the place of λ. */
  radius?: number;
  /** For a method that chooses λ itself: the norm of the noise in the target. */
  noise?: number;
  positive: boolean;
}

/** The weight of ‖x‖₁ in the penalty. */
export function l1Share(penalty: Penalty): number {
  return penalty.type === 'elastic-net' ? penalty.l1Ratio : 1;
}

/** The weight of −‖x‖₂ in the penalty. */
export function etaOf({ penalty }: RegressionProblem): number {
  return penalty.type === 'l1-l2' ? penalty.eta : 0;
}

/** The convex part of lambda·penalty. */
export function shrinkageOf({ penalty, lambda, positive }: RegressionProblem): Shrinkage {
  const share = l1Share(penalty);
  return { l1: lambda * share, ridge: lambda * (1 - share), positive };
}

/** The penalty under its plainest name. */
export function simplest(penalty: Penalty): Penalty {
  const plain =
    (penalty.type === 'lp' && penalty.p === 1) || (penalty.type === 'l1-l2' && penalty.eta === 0);
  return plain ? { type: 'l1' } : penalty;
}

export const NONCONVEX: readonly Penalty['type'][] = ['l1-l2', 'lp', 'scad'];

export function isConvex(penalty: Penalty): boolean {
  return !NONCONVEX.includes(simplest(penalty).type);
}

/** The whole of a separable penalty, as the sweeps take it. */
export function bentShrinkageOf(problem: RegressionProblem): Shrinkage {
  const { penalty, lambda } = problem;
  if (lambda > 0 && penalty.type === 'scad') return { ...shrinkageOf(problem), a: penalty.a };
  if (lambda > 0 && penalty.type === 'lp') return { ...shrinkageOf(problem), p: penalty.p };
  return shrinkageOf(problem);
}

export function concavePart({ l1, a, p }: Shrinkage): ConcavePenalty | undefined {
  if (a) return scad(l1, a);
  return p ? lp(l1, p) : undefined;
}

/** The whole penalty term for one entry's magnitude, if it is `scad` or `lp` and λ is not zero. */
export function concavePenalty(problem: RegressionProblem): ConcavePenalty | undefined {
  return concavePart(bentShrinkageOf(problem));
}

export function entryKind({ operator, positive }: RegressionProblem): EntryKind {
  return { complex: operator.domain.complex, positive };
}

/** ‖Aᵀb‖∞; with `positive`, only positive correlations count. Collective. */
export function strongestCorrelation(problem: RegressionProblem): number {
  const [correlations, kind] = [problem.correlations(), entryKind(problem)];
  const { domain } = problem.operator;
  if (!kind.complex && !kind.positive)
    return domain.total(kernels.largestMagnitude(correlations), 'max');
  let largest = 0;
  for (let j = 0; j < domain.map.size; j++)
    largest = Math.max(largest, magnitude(correlations, j, kind));
  return domain.total(largest, 'max');
}

/** The problem at another λ or, if it has one, another radius. */
export function retuned(problem: RegressionProblem, strength: number): RegressionProblem {
  return { ...problem, [problem.radius === undefined ? 'lambda' : 'radius']: strength };
}
