import type { SavedVector } from '@proxfleet/collectives/internal';

/** Plain data that is the same on every rank and does not depend on how many there are. */
export type State = {
  [key: string]:
    number | string | boolean | undefined | Float64Array | SavedVector | State | State[];
};

export type CertificateKind = 'duality-gap' | 'violation' | 'residual';

/** How good the current point is. Every rank gets the same bits. */
export interface Assessment {
  objective: number;
  certificate: { kind: CertificateKind; value: number };
  /** @internal The relative distance from the constraints. Above the tolerance, it ranks first. */
  violation?: number;
  /** @internal A further figure whose fall shows that the run has not stalled. */
  progress?: number;
  /** @internal The constraints cannot be met, and this point violates them least. */
  infeasible?: boolean;
  /**
   * Set by a method whose answer is defined by a fixed schedule: whether that has ended. Its
   * certificate then only shows progress, and the result has none.
   * @internal
   */
  completed?: boolean;
  /**
   * Set while an outer loop works on something other than the stated problem, such as one point of
   * a path. The figures are then that subproblem's, and the driver only reports them.
   */
  stage?: { label: string; fraction?: number };
}

/** A method at work on one rank. Any of these calls may be collective. */
export interface Iteration {
  /** Steps between assessments, where one costs much beside a step. */
  readonly interval: number;
  /** Steps that count as a long run, before which no stall is declared. */
  readonly patience: number;
  /** The objective never rises, so the latest point is the best and no copy is kept. */
  readonly monotone: boolean;
  /** The problem has no objective: the assessed one only ranks points, and the result has none. */
  readonly meritOnly?: boolean;
  step(): void;
  assess(): Assessment;
  /** This rank's part of the current point. */
  solution(): Float64Array;
  save(): State;
  /** Leaves any preliminary stage for good, moving to the best point for the stated problem. */
  settle?(): void;
}

/** For a method whose assessment costs about half a step: it comes more seldom as the run grows. */
export function growingInterval(steps: number): number {
  return Math.min(20, 1 + Math.floor(steps / 8));
}
